packages:
  - packages/*
  - packages/internal/*
allowBuilds:
  # Only its types are used. Its install script would download the binary.
  electron: false
  esbuild: true
engineStrict: true
overrides:
  # Electron asks for Node 24's types, which would hide a call that Node 20 lacks.
  electron>@types/node: 20.19.43

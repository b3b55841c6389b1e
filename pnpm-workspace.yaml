packages:
  - packages/*
allowBuilds:
  esbuild: true
engineStrict: true

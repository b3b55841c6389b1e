// A package manager runs scripts in the repository's root, and keeps the user's folder in INIT_CWD.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../src/main.js');

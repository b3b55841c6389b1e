const start = performance.now();
await import('@cloud-sync/core');
console.log(JSON.stringify({ importMs: performance.now() - start }));

export {};

// Packs the libraries into the folder where the command was typed, for `npm install ./x.tgz`.
import { pack } from './pack.js';
import { reporting } from './run.js';

await reporting(async () => {
  for (const { file } of await pack(process.env.INIT_CWD ?? process.cwd())) console.log(file);
});

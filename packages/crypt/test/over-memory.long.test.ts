import { fiveMethods, itConforms, itSyncs, memory } from './remotes.js';

itConforms('memory', memory);
itSyncs('memory', memory);

for (const gives of ['sha256', 'revision', 'nothing']) {
  itConforms(`five methods that list ${gives}`, fiveMethods(gives));
}
itSyncs('five methods that list nothing', fiveMethods('nothing'));

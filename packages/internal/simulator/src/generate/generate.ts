import type { History, HistoryEvent } from '../history.js';
import { Random } from '../random.js';
import { accidentScenes } from './accidents.js';
import { Cast } from './cast.js';
import { watchScene } from './watching.js';
import { workScene } from './work.js';

/** The history that a seed stands for. */
export function generate(seed: number): History {
  const random = new Random(seed);
  const cast = new Cast(random);
  const { devices, remote, merges } = cast;
  const events: HistoryEvent[] = [];
  for (let files = random.below(4); files >= 0; files--)
    events.push(cast.edit(0, merges && files === 0 ? 'editLine' : 'create'));
  if (random.chance(0.8)) for (const device of devices.keys()) events.push(...cast.sync(device));

  const accidents = random.chance(0.5) ? accidentScenes(cast) : [];
  const isWatched = random.chance(0.25);
  // An accident or a watcher's life takes several scenes.
  for (let left = 3 + random.below(6); left > 0; left--) {
    const isAccident = accidents.length > 0 && random.chance(0.5);
    const scene = (): HistoryEvent[] => (isAccident ? random.pick(accidents) : workScene)(cast);
    const isUnderWatch = isWatched && random.chance(0.6);
    events.push(...(isUnderWatch ? watchScene(cast, scene) : scene()));
    left -= Number(isAccident) + Number(isUnderWatch);
  }
  return { devices, remote, events, approves: random.chance(0.5), ...(merges && { merges }) };
}

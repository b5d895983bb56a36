import type { RunData } from '../../sim/report/html/data.js';
import { markup } from '../../util/markup.js';
import { chartsShell, mountCharts } from './charts.js';
import { controlsShell, keysShell, mountControls } from './controls.js';
import { byId, show } from './dom.js';
import { explain } from './explain.js';
import { frameShell, mountFrame } from './frame-view.js';
import { Run } from './model.js';
import { NetworkView, networkShell } from './network-view.js';
import { Player } from './player.js';
import { mountSlider } from './slider.js';
import { SpaceTimeView, sharedMedia, spaceTimeShell } from './space-time-view.js';
import { mountStory, storyShell } from './story.js';
import { mountTables, tablesShell } from './tables.js';

async function unpack(base64: string): Promise<RunData> {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

function mount(data: RunData): void {
  const run = new Run(data);
  explain(run);
  const player = new Player(run);
  const isShared = sharedMedia(run).length > 0;
  show(
    byId('viewer'),
    markup`${controlsShell}<div class="pictures">${networkShell}${isShared && spaceTimeShell}</div>
      <div class="details">${storyShell}${tablesShell}${frameShell}</div>${keysShell}${chartsShell}`,
  );
  for (const mountView of [mountControls, mountSlider, mountStory, mountTables, mountFrame, mountCharts])
    mountView(run, player);
  new NetworkView(run, player);
  if (isShared) new SpaceTimeView(run, player);
  player.refresh();
}

void unpack(byId('run').textContent).then(mount);

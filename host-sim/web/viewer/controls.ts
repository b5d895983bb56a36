import { markup } from '../../util/markup.js';
import { byId, show } from './dom.js';
import { exactTime, readTime } from './format.js';
import type { Run } from './model.js';
import type { Player } from './player.js';
import { isCollision, sentenceOf } from './sentences.js';
import { sliderShell } from './slider.js';

const SPEEDS = [0.25, 0.5, 1, 2, 4, 16];

export const controlsShell = markup`<section id="controls" aria-label="Time">
  <div class="row">
    <button id="play" aria-keyshortcuts="Space"></button>
    <button id="back" aria-keyshortcuts="ArrowLeft">← Back</button>
    <button id="step" aria-keyshortcuts="ArrowRight">Step →</button>
    <button id="collision" aria-keyshortcuts="C">Next collision</button>
    <select id="speed" aria-label="Speed">${SPEEDS.map((speed) => markup`<option value="${speed}" ${speed === 1 && 'selected'}>${speed}×</option>`)}</select>
    ${sliderShell}
  </div>
  <p class="row"><input id="time" aria-label="Time; type one to go there" autocomplete="off" spellcheck="false"><span id="now"></span></p>
</section>`;

export const keysShell = markup`<p class="soft keys"><kbd>Space</kbd> play or pause · <kbd>←</kbd> <kbd>→</kbd> step ·
  <kbd>C</kbd> next collision, <kbd>Shift</kbd> previous · <kbd>+</kbd> <kbd>−</kbd> zoom ·
  <kbd>0</kbd> whole run · <kbd>1</kbd> one frame · <kbd>B</kbd> bit times ·
  drag to pan, <kbd>Ctrl</kbd> wheel to zoom</p>`;

/** The button that each key presses. */
const KEYS: Readonly<Partial<Record<string, string>>> = {
  ' ': 'play',
  arrowleft: 'back',
  arrowright: 'step',
  c: 'collision',
  '+': 'closer',
  '=': 'closer',
  '-': 'further',
  0: 'whole-run',
  1: 'one-frame',
  b: 'bit-times',
};

export function mountControls(run: Run, player: Player): void {
  const clock = byId<HTMLInputElement>('time');
  const speed = byId<HTMLSelectElement>('speed');
  byId('play').onclick = () => player.togglePlay();
  byId('back').onclick = () => player.step(-1);
  byId('step').onclick = () => player.step(1);
  byId('collision').onclick = ({ shiftKey }) => player.seekCollision(shiftKey ? -1 : 1);
  byId<HTMLButtonElement>('collision').disabled = player.collisions.length === 0;
  speed.onchange = () => (player.speed = Number(speed.value));
  clock.onchange = () => player.seek(readTime(clock.value) ?? player.time);
  clock.onfocus = () => player.isPlaying && player.togglePlay();
  document.addEventListener('keydown', pressButton);

  player.onChange(() => {
    const { time, happening, isPlaying } = player;
    byId('slider').ariaValueText = clock.value = exactTime(time).replace(/^0$/, '0 s');
    show(byId('play'), markup`${isPlaying ? '❚❚ Pause' : '▶ Play'}`);
    // A screen reader cannot keep up with playing.
    byId('now').ariaLive = isPlaying ? 'off' : 'polite';
    byId('now').classList.toggle('alarm', happening !== undefined && isCollision(happening));
    show(byId('now'), markup`${happening ? sentenceOf(run, happening) : 'Nothing has happened yet'}`);
  });
}

function pressButton(event: KeyboardEvent): void {
  const { key, target, shiftKey } = event;
  const isTaken =
    target instanceof HTMLSelectElement ||
    target === byId('time') ||
    (key === ' ' && target instanceof HTMLButtonElement);
  const id = KEYS[key.toLowerCase()];
  if (!id || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  document.getElementById(id)?.dispatchEvent(new MouseEvent('click', { shiftKey }));
}

import type { Markup } from '../../util/markup.js';

export function byId<Found extends Element = HTMLElement>(id: string): Found {
  return document.querySelector(`#${id}`) as Found;
}

/** On a wide screen the style sheet enlarges the text, and the pictures follow it. */
export function magnification(): number {
  return parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
}

const shown = new WeakMap<Element, string>();

/** Replaces an element's content, and says whether that changed it. What had the focus keeps it, by its `data-key`. */
export function show(element: Element, { source }: Markup): boolean {
  if (shown.get(element) === source) return false;
  const focused = element.contains(document.activeElement) && document.activeElement?.getAttribute('data-key');
  shown.set(element, source);
  element.innerHTML = source;
  if (focused) element.querySelector<HTMLElement>(`[data-key="${focused}"]`)?.focus({ preventScroll: true });
  return true;
}

/** The number in the nearest `data-NAME` around what was pressed. */
export function dataOf({ target }: Event, name: string): number | undefined {
  const value = (target as Element).closest(`[data-${name}]`)?.getAttribute(`data-${name}`);
  return value ? Number(value) : undefined;
}

export interface Gestures {
  drag(across: number, down: number): void;
  /** Above 1 is closer. */
  zoom(factor: number, event: WheelEvent): void;
  /** A press that did not become a drag. Its target is what was under it, even if that has been redrawn since. */
  tap(press: PointerEvent, data: { frame?: number; node?: number }): void;
}

const DRAG_PIXELS = 4;

/** The wheel zooms only with Ctrl, as in a pinch, so that it still scrolls the page. */
export function onGestures(element: HTMLElement, gestures: Gestures): void {
  element.addEventListener('pointerdown', (press) => {
    if (press.button !== 0) return;
    const data = { frame: dataOf(press, 'frame'), node: dataOf(press, 'node') };
    let last = press;
    element.setPointerCapture(press.pointerId);
    element.onpointermove = (move) => {
      const [across, down] = [move.clientX - last.clientX, move.clientY - last.clientY];
      if (last === press && Math.hypot(across, down) < DRAG_PIXELS) return;
      last = move;
      gestures.drag(across, down);
    };
    element.onpointerup = element.onpointercancel = ({ type }) => {
      element.onpointermove = element.onpointerup = element.onpointercancel = null;
      if (last === press && type === 'pointerup') gestures.tap(press, data);
    };
  });
  element.addEventListener('wheel', (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    gestures.zoom(2 ** Math.max(-1, Math.min(1, -event.deltaY / 100)), event);
  });
}

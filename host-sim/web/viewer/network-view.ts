import { groups, max } from 'd3-array';
import { markup, pointList, type Content, type Point } from '../../util/markup.js';
import { byId, magnification, onGestures, show } from './dom.js';
import { clamp } from './format.js';
import { Layout } from './layout.js';
import type { Run, Transmission } from './model.js';
import type { Player } from './player.js';
import { MOST_DRAWN, along, at, drawLinks, drawNodes, hasPortLabels, heldPort, lengthOf, stubOf } from './scenery.js';

const LARGEST_SCALE = 1.4;
const MOST_MOVING = 1200;
/** A frame starts and ends beside a node, and if there is room, beside its port's number. */
const CLEARANCE = 48;
const PORT_CLEARANCE = 74;

interface Way {
  way: Point[];
  /** How much of each end a frame keeps clear of. */
  margins: number[];
}

export const networkShell = markup`<section><div class="row"><h2>Network</h2><span class="grow"></span>
    <button id="network-further" aria-label="Zoom out of the network">−</button>
    <button id="network-closer" aria-label="Zoom into the network">+</button><button id="network-fit">Fit</button></div>
  <div id="network" class="picture"><svg role="img" aria-label="The network, with the frames on it"><g id="world">
    <g id="links"></g><g id="signals"></g><g id="nodes"></g><g id="moving"></g></g></svg></div><ul id="network-key" class="legend"></ul></section>`;

/** The topology, with the frames that are on their way at the chosen time. */
export class NetworkView {
  private readonly layout: Layout;
  private readonly panel = byId('network');
  private readonly ways = new Map<Transmission['reach'], Way[]>();
  private readonly bridges: number[];
  private centre: Point = [0, 0];
  private scale = 1;
  private chosen = -1;

  constructor(
    private readonly run: Run,
    private readonly player: Player,
  ) {
    const { nodes } = run.data;
    this.layout = new Layout(run.data, this.panel.clientWidth / (this.panel.clientHeight || 1));
    this.bridges = [...nodes.keys()].filter((node) => nodes[node].type === 'switch').slice(0, MOST_MOVING);
    show(byId('links'), markup`${drawLinks(run, this.layout)}`);
    show(byId('nodes'), markup`${drawNodes(run, this.layout)}`);
    const rings = ['listening', 'learning', 'blocking'].map(
      (state) => markup`<li><svg viewBox="-15 -15 30 30" width="20" height="20">${heldPort(state)}</svg>${state}</li>`,
    );
    const hasTree = this.bridges.some((node) => run.everHas(node, 'tree'));
    const cutOff = nodes.length > MOST_DRAWN && markup`<li>the first ${MOST_DRAWN} nodes</li>`;
    show(byId('network-key'), markup`${hasTree && rings}${cutOff}`);
    byId('network-fit').onclick = () => this.fit();
    byId('network-closer').onclick = () => this.zoom(1.6, this.focus());
    byId('network-further').onclick = () => this.zoom(1 / 1.6, this.centre);
    onGestures(this.panel, {
      drag: (across, down) => this.zoom(1, [this.centre[0] - across / this.scale, this.centre[1] - down / this.scale]),
      zoom: (factor) => this.zoom(factor, this.centre),
      tap: (_, { frame, node }) => {
        if (frame !== undefined) return player.pick(run.transmissions.items[frame]);
        this.chosen = player.node = node ?? -1;
        player.refresh();
      },
    });
    new ResizeObserver(() => this.fit()).observe(this.panel);
    player.onChange(() => this.draw());
  }

  /** What zooming in by button closes in on. */
  private focus(): Point {
    const port = this.player.happening?.port ?? -1;
    if (this.player.node >= 0) return this.layout.ofNode(this.player.node);
    return port >= 0 ? this.layout.ofPort(port) : this.centre;
  }

  private fit(): void {
    const [[left, top], [right, bottom]] = this.layout.bounds;
    const { clientWidth, clientHeight } = this.panel;
    this.scale = Math.min(LARGEST_SCALE * magnification(), clientWidth / (right - left), clientHeight / (bottom - top));
    this.zoom(1, [(left + right) / 2, (top + bottom) / 2]);
  }

  private zoom(factor: number, centre: Point): void {
    this.scale = clamp(this.scale * factor, 0.002, 4);
    this.centre = centre;
    const middle: Point = [this.panel.clientWidth / 2, this.panel.clientHeight / 2];
    byId('world').setAttribute('transform', `${at(middle)} scale(${this.scale}) ${at([-centre[0], -centre[1]])}`);
    this.panel.classList.toggle('distant', this.scale < 0.35);
    this.panel.style.setProperty('--boost', String(this.boost));
    this.draw();
  }

  private draw(): void {
    const { run, layout, player } = this;
    const { time, happening, node } = player;
    if (node !== this.chosen && (this.chosen = node) >= 0 && this.scale < 0.35)
      return this.zoom(1 / this.scale, this.focus());
    const moving = run.transmissions.within(time, time).slice(0, MOST_MOVING);
    const rings = new Set([node, happening && happening.port >= 0 ? run.data.ports[happening.port].node : -1]);
    const marks = [...rings].map(
      (ringed) =>
        ringed >= 0 && markup`<circle class="ring" r="${32 * this.boost}" transform="${at(layout.ofNode(ringed))}"/>`,
    );
    const cuts = this.cuts().map(({ way }) => markup`<polyline class="cut" points="${pointList(way)}"/>`);
    show(byId('signals'), markup`${marks}${cuts}${moving.map((sent) => this.signal(sent))}`);
    show(byId('moving'), markup`${this.states(moving)}${moving.map((sent) => this.tokens(sent, moving.length))}`);
  }

  /** How much a mark is enlarged, to stay legible from afar. */
  private get boost(): number {
    return Math.max(1, 0.7 / this.scale);
  }

  /** From the sender to each station that hears it, through any hubs. */
  private waysOf({ port, medium, reach }: Transmission): Way[] {
    const known = this.ways.get(reach);
    if (known) return known;
    const { data, portsOf } = this.run;
    const found = new Map<number, Way>();
    const entries: [port: number, before: Point[]][] = [[port, []]];
    for (const [entry, before] of entries) {
      for (const { port: end } of data.links[data.ports[entry].link]?.ends ?? []) {
        if (end === entry) continue;
        const way = [...before, ...this.layout.between(entry, end)];
        const margins = [port, end].map((side) =>
          hasPortLabels(this.run, data.ports[side].node) ? Math.min(PORT_CLEARANCE, 0.42 * lengthOf(way)) : CLEARANCE,
        );
        found.set(end, { way, margins });
        const onward = this.run.nodeOf(end).type === 'hub' ? (portsOf.get(data.ports[end].node) ?? []) : [];
        for (const other of onward) if (other !== end) entries.push([other, way]);
      }
    }
    const heard = medium.columns.filter((_, column) => reach[column] !== null);
    const ways = heard.map((station) => found.get(medium.stations[station].port)).filter((way) => way !== undefined);
    this.ways.set(reach, ways);
    return ways;
  }

  private signal(sent: Transmission): Content {
    const { link } = this.run.data.ports[sent.port];
    const { kind, range } = this.run.data.links[link];
    const radius = kind === 'radio' && range && range * (this.layout.ofLink(link).scale ?? 0);
    const area =
      !!radius && markup`<circle class="range" r="${radius}" transform="${at(this.layout.ofPort(sent.port))}"/>`;
    return [area, markup`<path class="busy" d="${this.waysOf(sent).map(({ way }) => `M${pointList(way)}`)}"/>`];
  }

  private tokens(sent: Transmission, crowd: number): Content {
    const { time, transmission } = this.player;
    const ways = this.waysOf(sent);
    const progress = (time - sent.start) / (sent.end + sent.spread - sent.start || 1);
    const longest = max(ways, ({ way, margins }) => lengthOf(way) - margins[1]) ?? 0;
    const places = ways.map(({ way, margins: [before, after] }) =>
      along(way, Math.min(before + progress * (longest - before), lengthOf(way) - after)),
    );
    const [x, y] = this.layout.ofPort(sent.port);
    const isSpoilt = time >= (sent.collidedAt ?? Infinity);
    const label = `${isSpoilt ? '✕ ' : ''}${sent.frame.tag}`;
    const half = 7 + 4.6 * label.length;
    const kind = `token${isSpoilt ? ' alarm' : ''}${sent === transmission ? ' chosen' : ''}`;
    return groups(places.length > 0 ? places : [[x, y - CLEARANCE] as const], at).map(
      (
        [place],
        _,
        all,
      ) => markup`<g class="${kind}" data-frame="${sent.id}" transform="${place} scale(${crowd * all.length > 12 ? 1 : this.boost})">
        <rect x="${-half}" y="-11" width="${2 * half}" height="22" rx="6"/><text dy="0.35em">${label}</text></g>`,
    );
  }

  private cuts(): { way: Point[]; state: string }[] {
    return [...this.run.brokenAt('links', this.player.time)].map(([link, state]) => {
      const { kind, ends } = this.run.data.links[link];
      const way =
        kind === 'cable' ? this.layout.between(ends[0].port, ends[1].port) : [this.layout.ofLink(link).centre];
      return { way, state };
    });
  }

  /** Words at the nodes, ports and links that are not simply at work. */
  private states(moving: readonly Transmission[]): Content {
    const { run, layout } = this;
    const { time } = this.player;
    const badge = (place: Point, text: string, kind = ''): Content => {
      const half = 6 + 3.7 * text.length;
      return markup`<g class="badge ${kind}" transform="${at(place)}">
        <rect x="${-half}" y="-9" width="${2 * half}" height="18" rx="9"/><text dy="0.35em">${text}</text></g>`;
    };
    const jams = moving.filter(({ whole, collidedAt = Infinity, end }) => !whole && time >= collidedAt && time < end);
    const waits = run.backoffs.within(time, time).slice(0, MOST_MOVING);
    const ports = this.bridges.flatMap((node) =>
      run.tableAt(node, 'port', time).flatMap(({ slot, cells: [, state] }) => {
        const port = run.portsOf.get(node)?.[slot] ?? 0;
        if (state === 'forwarding' || state === 'down' || run.data.ports[port].link < 0) return [];
        const [x, y] = along(stubOf(run, layout, port), 38);
        return markup`<g transform="${at([x, y])}">${heldPort(state)}</g>
          ${state === 'blocking' && badge(along(stubOf(run, layout, port), 84), state, 'alarm')}`;
      }),
    );
    const cuts = this.cuts().map(({ way, state }) => badge(along(way, lengthOf(way) / 2), `✕ ${state}`, 'alarm'));
    return [
      ports,
      cuts,
      [...run.brokenAt('nodes', time)].map(([node, state]) => badge(layout.ofNode(node), `✕ ${state}`, 'alarm')),
      jams.map(({ port }) => badge(layout.ofPort(port), 'jam', 'alarm')),
      waits.map(({ port }) => badge(layout.ofPort(port), 'backoff')),
    ];
  }
}

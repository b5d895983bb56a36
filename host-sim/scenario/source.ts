import { Composer, Lexer, LineCounter, Parser, isAlias, isMap, isNode, isScalar, isSeq } from 'yaml';
import type { CST, Document, Scalar, YAMLMap } from 'yaml';
import { InputError, type Position } from '../util/errors.js';
import { LIMITS } from './limits.js';
import { refuseOversize, tidy } from './text.js';

export type Path = readonly (string | number)[];

/** A scenario as plain data that has not been checked yet, and where each part of it came from. */
export interface Source {
  data: unknown;
  file: string;
  locate(path: Path): Position;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function sourceFromData(data: unknown): Source {
  return { data, file: 'scenario', locate: () => ({ file: 'scenario' }) };
}

/** Reads YAML, and with it JSON. */
export function sourceFromText(text: string, file: string): Source {
  refuseOversize(text.length, file);
  return new YamlSource(tidy(text), file);
}

/** Parsing more nodes than the limit would take seconds. Only a node has the key `type`, so those are counted first. */
function refuseCrowd(text: string, file: string): void {
  const types = text.replace(/(^|\s)#.*/g, '').match(/[\s{,]["']?type["']?[ \t]*:/gi)?.length ?? 0;
  if (types > LIMITS.nodes) throw new InputError(`${types} nodes are more than the limit of ${LIMITS.nodes}`, { file });
}

const SYNTAX_CAUSES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'this line is indented with a tab, and YAML allows only spaces there',
  BLOCK_AS_IMPLICIT_KEY: 'there are two keys on this line, or the next line is indented too far',
  MULTILINE_IMPLICIT_KEY: 'this line lacks a colon and a space after its key, or is indented wrongly',
};

class YamlSource implements Source {
  readonly data: unknown;
  private readonly lines = new LineCounter();
  private readonly root: unknown;
  private readonly anchors = new Map<string, unknown>();
  private readonly targets = new Map<unknown, unknown>();
  private aliased = 0;

  constructor(
    text: string,
    readonly file: string,
  ) {
    refuseCrowd(text, file);
    const documents = this.parse(text);
    for (const { errors } of documents) {
      if (errors.length > 0) this.fail(errors[0].pos[0], SYNTAX_CAUSES[errors[0].code] ?? errors[0].message);
    }
    const filled = documents.filter(({ contents }) => contents && !(isScalar(contents) && contents.value === null));
    if (filled.length === 0) this.fail(0, 'the scenario is empty: it needs at least "nodes"');
    if (filled.length > 1)
      this.fail(filled[1].range[0], 'a second document starts here, and a file holds one scenario');
    this.root = filled[0].contents;
    this.data = this.plain(this.root, 0, false);
  }

  locate(path: Path): Position {
    let node = this.root;
    let offset = start(node);
    for (const step of path) {
      node = this.targets.get(node) ?? node;
      if (isSeq(node) && Number(step) in node.items) {
        node = node.items[Number(step)];
        offset = start(node);
      } else if (isMap(node)) {
        const pair =
          node.items.find(({ key }) => keyText(key) === String(step)) ??
          node.items.find(({ key }) => keyText(key).toLowerCase() === String(step).toLowerCase());
        if (!pair) break;
        node = pair.value;
        offset = start(pair.key);
      } else break;
    }
    return this.position(offset);
  }

  /** Feeds the parser by hand, to stop at once where the nesting gets too deep. */
  private parse(text: string): Document.Parsed[] {
    const parser = new Parser(this.lines.addNewLine);
    const tokens: CST.Token[] = [];
    this.lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) tokens.push(token);
      if (parser.stack.length > LIMITS.nesting + 2) this.failTooDeep(parser.offset);
    }
    tokens.push(...parser.end());
    // The library's own check for repeated keys takes quadratic time.
    return [...new Composer({ uniqueKeys: false, prettyErrors: false }).compose(tokens)];
  }

  private plain(node: unknown, depth: number, inAlias: boolean): unknown {
    if (depth > LIMITS.nesting) this.failTooDeep(start(node));
    if (inAlias && ++this.aliased > LIMITS.aliasedValues) {
      this.fail(start(node), `aliases stand for more than the limit of ${LIMITS.aliasedValues} values`);
    }
    if (isAlias(node)) {
      if (!this.targets.has(node)) this.targets.set(node, this.anchors.get(node.source));
      const target = this.targets.get(node) ?? this.fail(start(node), `no anchor &${node.source} comes before this`);
      return this.plain(target, depth + 1, true);
    }
    if (isNode(node) && node.anchor && !inAlias) this.anchors.set(node.anchor, node);
    if (isSeq(node)) return node.items.map((item) => this.plain(item, depth + 1, inAlias));
    if (isMap(node)) return this.record(node, depth, inAlias);
    return isScalar(node) ? scalarValue(node) : null;
  }

  private record(map: YAMLMap, depth: number, inAlias: boolean): Record<string, unknown> {
    const record: Record<string, unknown> = {};
    const seen = new Map<string, unknown>();
    for (const { key, value } of map.items) {
      const name = keyText(key);
      if (!isScalar(key) || name === '__proto__') this.fail(start(key), 'this cannot be a key');
      if (seen.has(name)) {
        const { line } = this.position(start(seen.get(name)));
        this.fail(start(key), `the key "${name}" is repeated: line ${line} has it too. Keep one of the duplicates`);
      }
      if (value === null && map.flow) this.refuseBareKey(name, key);
      seen.set(name, key);
      const content = this.plain(value, depth + 1, inAlias);
      if (name === '<<') for (const merged of [content].flat()) Object.assign(record, merged, { ...record });
      else record[name] = content;
    }
    return record;
  }

  private refuseBareKey(name: string, key: unknown): void {
    if (/^\d/.test(name)) {
      this.fail(start(key), `the comma before "${name}" ends the value: write decimals with a point, as in 1.5ms`);
    }
    if (name.includes(':')) this.fail(start(key), `"${name}" needs a space after its colon`);
  }

  private position(offset: number): Position {
    const { line, col } = this.lines.linePos(offset);
    return { file: this.file, line, column: col };
  }

  private failTooDeep(offset: number): never {
    return this.fail(offset, `nesting goes deeper than the limit of ${LIMITS.nesting} levels`);
  }

  private fail(offset: number, reason: string): never {
    throw new InputError(reason, this.position(offset));
  }
}

function start(node: unknown): number {
  return isNode(node) ? (node.range?.[0] ?? 0) : 0;
}

function keyText(key: unknown): string {
  return isScalar(key) ? (key.source ?? String(key.value)) : '';
}

/** Hex such as 020000000001 looks like a number, and would lose digits as one. */
function scalarValue({ value, source }: Scalar): unknown {
  const losesDigits = typeof value === 'number' && source !== undefined && /^(0x)?[\da-f]{12,}$|^0\d/i.test(source);
  return losesDigits ? source : value;
}

import { appendFileSync, copyFileSync, writeFileSync } from 'node:fs';
import { GOES_ON, Op, Script, type Step } from '../../../boards/replay-script.js';

const BUFFERED_CHARACTERS = 1 << 18;
const FIELDS_PER_PART = 8;

/** What the simulator saw in one step. */
export interface Witnessed {
  /** Nanoseconds. */
  time: number;
  input: string;
  outputs: string[];
  /** Where the outputs are fields of the firmware: the name of each. */
  fields?: string[];
}

/** The recording of one start of one node, on disk: a script for the interpreter, and what it ought to answer. */
export class Tape {
  steps = 0;
  readonly script: string;
  /** The script's start-up alone, which gives the memory that growth is measured from. */
  readonly startUpScript: string;
  readonly witnessed: string;
  private pendingScript = '';
  private pendingWitnessed = '';

  constructor(stem: string) {
    this.script = `${stem}.script`;
    this.startUpScript = `${stem}.start`;
    this.witnessed = `${stem}.witnessed`;
    for (const file of [this.script, this.witnessed]) writeFileSync(file, '');
  }

  add(step: Step, witnessed: Witnessed): void {
    this.steps++;
    this.pendingScript += framed(step);
    this.pendingWitnessed += `${JSON.stringify(witnessed)}\n`;
    if (this.pendingScript.length + this.pendingWitnessed.length > BUFFERED_CHARACTERS) this.flush();
  }

  endStartUp(lastStep: Step): void {
    this.flush();
    copyFileSync(this.script, this.startUpScript);
    appendFileSync(this.startUpScript, framed(lastStep));
  }

  end(lastStep: Step): void {
    this.pendingScript += framed(lastStep);
    this.flush();
  }

  private flush(): void {
    appendFileSync(this.script, this.pendingScript);
    appendFileSync(this.witnessed, this.pendingWitnessed);
    this.pendingScript = this.pendingWitnessed = '';
  }
}

/** A step that only reads and sets fields may be too long for a board's memory, and can be cut anywhere. */
function framed(step: Step): string {
  if (step.length <= FIELDS_PER_PART || step.some(([op]) => op !== Op.Get && op !== Op.Set)) return part(step, '0');
  const parts = Array.from({ length: Math.ceil(step.length / FIELDS_PER_PART) }, (_, index) =>
    step.slice(index * FIELDS_PER_PART, (index + 1) * FIELDS_PER_PART),
  );
  return parts.map((each) => part(each, each === parts.at(-1) ? '0' : GOES_ON)).join('');
}

function part(step: Step, mark: string): string {
  const json = JSON.stringify(step);
  return mark + String(json.length).padStart(Script.LengthDigits - 1, '0') + json;
}

import { appendFileSync, copyFileSync, writeFileSync } from 'node:fs';
import { Script, type Step } from '../../../boards/replay-script.js';

const BUFFERED_CHARACTERS = 1 << 18;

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

function framed(step: Step): string {
  const json = JSON.stringify(step);
  return String(json.length).padStart(Script.LengthDigits, '0') + json;
}

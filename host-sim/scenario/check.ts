import type { z } from 'zod';
import { InputError } from '../util/errors.js';
import { scenarioSchema, type ScenarioSettings } from './schema/index.js';
import { shown } from './schema/values.js';
import type { Path, Source } from './source.js';

/** Refuses the scenario, blaming the part at `path`. */
export type Refuse = (path: Path, reason: string) => never;

export function refuser(source: Source): Refuse {
  return (path, reason) => {
    const place = path.length > 0 ? `${path.join('.')}: ` : '';
    throw new InputError(place + reason, source.locate(path));
  };
}

/** Runs `read`, and blames the part at `path` for any `InputError` that has no place of its own. */
export function blaming<Result>(refuse: Refuse, path: Path, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError && !error.position) return refuse(path, error.reason);
    throw error;
  }
}

const KINDS: Readonly<Record<string, string>> = {
  object: 'keys and values',
  record: 'keys and values',
  array: 'a list',
  boolean: 'true or false',
};

type Issue = z.core.$ZodIssue;

/** Checks each value by itself. What they mean together is for `resolve`. */
export function checkShape(source: Source): ScenarioSettings {
  const result = scenarioSchema.safeParse(source.data, {
    error: (issue) => {
      if (issue.code === 'invalid_type') {
        return `expected ${KINDS[issue.expected] ?? `a ${issue.expected}`}, not ${shown(issue.input)}`;
      }
      return undefined;
    },
    reportInput: true,
  });
  if (result.success) return result.data;
  const issue = mostTelling(result.error.issues);
  const path = issue.path as Path;
  if (issue.code === 'unrecognized_keys') {
    const place = path.length > 0 ? `${path.join('.')}: ` : '';
    const isNested =
      path.length === 2 && path[0] === 'expect' && ['nodes', 'links', 'traffic'].includes(String(path[1]));
    const reason = isNested ? 'a path is one key with dots, as in "nodes.B.received: 1"' : issue.message;
    throw new InputError(place + reason, source.locate([...path, issue.keys[0]]));
  }
  if (issue.input === undefined && issue.code !== 'custom' && path.length > 0) {
    return refuser(source)(path.slice(0, -1), `"${path.at(-1)}" is missing`);
  }
  return refuser(source)(path, issue.message);
}

/** Picks the most helpful issue: a misspelt key before a missing one, and in a union the branch of the value's type. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return issue;
  const branches = issue.errors.map(mostTelling);
  const isOtherForm = ({ code, path }: Issue): boolean =>
    path.length === 0 && (code === 'invalid_type' || code === 'invalid_union');
  const branch = branches.find((candidate) => !isOtherForm(candidate));
  if (branch) return { ...branch, path: [...issue.path, ...branch.path] };
  return issue.message === 'Invalid input' ? { ...issue, message: branches[0].message } : issue;
}

import { subgraph, TenonError, toDot, toMermaid, toText, type Graph, type Problem } from '../index.js';
import { UsageError, type Format, type Task } from './arguments.js';
import { loadGraph } from './wiring.js';

/** What to print on standard output and standard error, and how to exit. */
export interface Outcome {
  readonly status: 0 | 1 | 2;
  readonly output?: string;
  readonly errors?: string;
}

const drawings: Record<Format, (graph: Graph) => string> = {
  text: toText,
  mermaid: toMermaid,
  dot: toDot,
  // A cause is whatever the user's code threw: it may be circular, or hold a secret.
  json: (graph) => {
    const problems = graph.problems.map(({ code, path, message }) => ({ code, path, message }));
    return `${JSON.stringify({ ...graph, problems }, undefined, 2)}\n`;
  },
};

export async function perform(task: Task): Promise<Outcome> {
  const loaded = await loadGraph(task.file);
  const graph = task.ignoresSettings ? withoutSettingProblems(loaded) : loaded;
  if (!loaded.nodes.length && loaded.problems.length) return stoppedEarly(loaded, graph, task);
  return task.command === 'check' ? check(graph, loaded.problems.length - graph.problems.length) : draw(graph, task);
}

/** The file threw before it gave a builder, so nothing else was checked, and that must never pass for sound. */
function stoppedEarly(loaded: Graph, graph: Graph, { file }: Task): Outcome {
  if (graph.problems.length) return check(graph, 0);
  throw new UsageError(
    `${file} needs its settings before it gives the builder, so nothing was checked.\n` +
      `Export the builder without calling build(), and read files with settingsFile(path, { optional: true }).\n\n` +
      findingsOf(loaded).trimEnd(),
  );
}

function check(graph: Graph, ignored: number): Outcome {
  const { nodes, problems, warnings } = graph;
  const counts = [
    problems.length ? count(problems.length, 'problem') : `The wiring is sound: ${count(nodes.length, 'component')}`,
    warnings.length && count(warnings.length, 'warning'),
    ignored && `${count(ignored, 'setting')} ignored`,
  ];
  const findings = findingsOf(graph);
  const hint = problems.some(concernsSetting)
    ? '\nWhere the settings are absent on purpose, add --ignore-settings.'
    : '';
  const report = `${findings && `${findings}\n`}${counts.filter(Boolean).join(', ')}.${hint}\n`;
  return problems.length ? { status: 1, errors: report } : { status: 0, output: report };
}

function draw(graph: Graph, { format, root, problemsOnly }: Task): Outcome {
  try {
    return { status: 0, output: drawings[format](subgraph(graph, { root, problemsOnly })) };
  } catch (error) {
    if (!(error instanceof TenonError)) throw error;
    throw new UsageError(`${error.message}\nGive --root a name that the whole graph shows.`);
  }
}

function findingsOf(graph: Graph): string {
  return toText({ ...graph, nodes: [], edges: [] });
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

function concernsSetting({ code }: Problem): boolean {
  return code === 'missing-setting' || code === 'invalid-setting';
}

function withoutSettingProblems(graph: Graph): Graph {
  const problems = graph.problems.filter((problem) => !concernsSetting(problem));
  const positions = new Map(problems.map((problem, position) => [problem, position]));
  const nodes = graph.nodes.map((node) => ({
    ...node,
    problems: node.problems.flatMap((old) => positions.get(graph.problems[old]!) ?? []),
  }));
  return { ...graph, nodes, problems };
}

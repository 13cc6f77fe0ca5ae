import { basename } from 'node:path';
import { isSlip } from '../../container/graph-data.js';
import { subgraph, toDot, toMermaid, toText, type Graph, type Problem } from '../../entries/index.js';
import { isTenonError } from '../../protocol/brand.js';
import { toHtml } from '../explorer/html.js';
import { UsageError, type Format, type WiringTask } from './arguments.js';
import { checkGeneratedFiles } from './freshness.js';
import { loadGraph, MayNeedLoader, refuseMissingFile } from './load-graph.js';
import { isUnderLoader, rerunUnderLoader, startLoader } from './loader.js';
import { count, type Outcome } from './outcome.js';

const drawings: Record<Format, (graph: Graph, title: string) => string> = {
  text: toText,
  mermaid: toMermaid,
  dot: toDot,
  html: toHtml,
  // A cause is whatever the user's code threw: it may be circular, or hold a secret.
  json: (graph) => {
    const problems = graph.problems.map(({ code, path, message }) => ({ code, path, message }));
    return `${JSON.stringify({ ...graph, problems }, undefined, 2)}\n`;
  },
};

export async function perform(task: WiringTask): Promise<Outcome> {
  refuseMissingFile(task.file);
  if (isUnderLoader) await startLoader(task.file);
  else if (task.command === 'check') {
    // This comes first, since stale files may not even load.
    const freshness = await checkGeneratedFiles(task.file);
    if (freshness.status) return freshness;
    process.stderr.write(freshness.errors ?? '');
  }
  try {
    return report(await loadGraph(task.file), task);
  } catch (error) {
    const outcome = error instanceof MayNeedLoader && rerunUnderLoader(task.file);
    if (!outcome) throw error;
    return outcome;
  }
}

function report(loaded: Graph, task: WiringTask): Outcome {
  const graph = task.ignoresSettings ? withoutSettingProblems(loaded) : loaded;
  if (!loaded.nodes.length && loaded.problems.length) return stoppedEarly(loaded, graph, task);
  const ignored = loaded.problems.length - graph.problems.length;
  return task.command === 'check' ? check(graph, ignored, task) : draw(graph, task);
}

/** The file threw before it gave a builder, so nothing else was checked, and that must never pass for sound. */
function stoppedEarly(loaded: Graph, graph: Graph, task: WiringTask): Outcome {
  if (graph.problems.length) return check(graph, 0, task);
  throw new UsageError(
    `${task.file} needs its settings before it gives the builder, so nothing was checked.\n` +
      `Export the builder without calling build(), and read files with settingsFile(path, { optional: true }).\n\n` +
      findingsOf(loaded).trimEnd(),
  );
}

function check(graph: Graph, ignored: number, { isStrict }: WiringTask): Outcome {
  const { nodes, problems, warnings } = graph;
  const slips = warnings.filter(isSlip).length;
  const verdict = slips ? 'The wiring builds' : 'The wiring is sound';
  const counts = [
    problems.length ? count(problems.length, 'problem') : `${verdict}: ${count(nodes.length, 'component')}`,
    slips && count(slips, 'slip'),
    warnings.length > slips && count(warnings.length - slips, 'warning'),
    ignored && `${count(ignored, 'setting')} ignored`,
  ];
  const findings = findingsOf(graph);
  const hint = problems.some(concernsSetting)
    ? '\nWhere the settings are absent on purpose, add --ignore-settings.'
    : '';
  const text = `${findings && `${findings}\n`}${counts.filter(Boolean).join(', ')}.${hint}\n`;
  if (problems.length) return { status: 1, errors: text };
  if (!isStrict || !slips) return { status: 0, output: text };
  return {
    status: 1,
    errors: `${text}--strict fails on a slip. Where you mean it, add suppressWarning(code) to the registration.\n`,
  };
}

function draw(graph: Graph, { file, format, root, problemsOnly }: WiringTask): Outcome {
  try {
    return { status: 0, output: drawings[format](subgraph(graph, { root, problemsOnly }), basename(file)) };
  } catch (error) {
    if (!isTenonError(error)) throw error;
    throw new UsageError(`${error.message}\nGive --root a name that the whole graph shows.`);
  }
}

function findingsOf(graph: Graph): string {
  return toText({ ...graph, nodes: [], edges: [] });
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

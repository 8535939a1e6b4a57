import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { identityOf, isTypeScript } from '@haricot/scan/internal';
import type { InspectedBean, InspectedDependency, Inspection } from 'haricot';
import { beansNamed, goesBy, isAbout, isFactory, noSuchBean } from '../graph/select';
import { Failure } from '../support/failure';
import { paint, printable, type CommandOutput } from '../support/output';
import { displayPath, isInside } from '../support/paths';
import type { Flags } from './arguments';
import { askApp } from './ask-app';
import { describeProblem } from './check';

export async function why(flags: Flags, file: string, subject: string): Promise<CommandOutput> {
  const { inspection } = await askApp('inspection', file, flags);
  const byName = explainName(inspection, subject);
  const parts = byName.length > 0 ? byName : explainFile(inspection, subject);
  if (parts.length > 0) return { output: parts.join('\n\n') };
  if (!existsSync(subject)) throw new Failure(noSuchBean(inspection, subject));
  const hint =
    isTypeScript(subject) && !isTypeScript(file)
      ? ' The app runs as JavaScript, so ask about the compiled file too.'
      : '';
  return {
    output: `${subject} gives no bean: it declares no component, or no scan or import reaches it.${hint}`,
  };
}

function explainName(inspection: Inspection, name: string): string[] {
  const parts = [
    ...beansNamed(inspection, name).map((bean) => explainBean(inspection, bean)),
    ...inspection.skipped.filter(({ bean, type }) => bean === name || type === name).map(explainSkipped),
  ];
  const dependents = neededBy(
    inspection,
    ({ kind, target }) => kind === 'broken' && (goesBy(target, name) || target === `"${name}"`),
  );
  if (dependents.length === 0) return parts;
  const headline = `${paint('bold', printable(name))} cannot be injected. Run haricot check for the reason.`;
  return [...parts, [headline, ...section('needed by', dependents)].join('\n')];
}

function explainFile(inspection: Inspection, subject: string): string[] {
  const path = identityOf(resolve(subject));
  // Through a source map, a compiled bean also goes by the file that it was written in.
  const isHere = ({ file, source }: { file?: string; source?: string }): boolean =>
    [file, source?.replace(/:\d+$/, '')].some((each) => each && identityOf(resolve(each)) === path);
  const skipped = inspection.skipped.filter(
    (each) => isHere(each) || (!each.bean && isInside(each.file, path)),
  );
  const beans = inspection.beans.filter(isHere);
  // A file that was loaded before the scan is listed as not run, though it gives beans.
  const givesBeans = beans.length > 0 || skipped.some(({ bean }) => bean);
  return [
    ...beans.map((bean) => explainBean(inspection, bean)),
    ...new Set(skipped.filter(({ bean }) => bean ?? !givesBeans).map(explainSkipped)),
  ];
}

function explainBean(inspection: Inspection, bean: InspectedBean): string {
  const traits = [bean.type, bean.scope, bean.lazy && 'lazy', bean.primary && 'primary'].filter(Boolean);
  const factory = bean.dependencies.find(isFactory);
  const origin = factory
    ? `made by ${factory.target}`
    : bean.scanned
      ? 'found by a scan'
      : 'registered or imported';
  const needs = bean.dependencies
    .filter((each) => each !== factory)
    .map((each) => describeEdge(each.target, each));
  const dependents = neededBy(inspection, ({ kind, target }) => kind !== 'broken' && target === bean.id);
  const problems = inspection.problems.filter((problem) => isAbout(problem, bean));
  return [
    `${paint('bold', printable(bean.id))} (${printable(traits.join(', '))})`,
    ...section('from', [printable(bean.source ? `${bean.source}, ${origin}` : origin)]),
    ...section('aliases', bean.aliases.map(printable)),
    ...section('provides', bean.provides.map(printable)),
    ...section('needs', needs.length > 0 ? needs : ['no bean']),
    ...section('needed by', dependents.length > 0 ? dependents : ['no bean']),
    ...problems.map((problem, index) => `\n${describeProblem(problem, index)}`),
  ].join('\n');
}

function explainSkipped({ bean, file, source, reason }: Inspection['skipped'][number]): string {
  if (bean === undefined) return `${paint('bold', displayPath(file))} was not run: ${reason}.`;
  const headline = `${paint('bold', printable(bean))} is left out: ${reason}.`;
  return [headline, ...section('from', [source ?? displayPath(file)])].join('\n');
}

function neededBy({ beans }: Inspection, matches: (edge: InspectedDependency) => boolean): string[] {
  return beans.flatMap(({ id, dependencies }) =>
    dependencies.filter(matches).map((edge) => describeEdge(id, edge)),
  );
}

function describeEdge(name: string, { where, kind, type }: InspectedDependency): string {
  const point = type ? `${where}: ${type}` : where;
  const note = printable(kind === 'direct' ? `(${point})` : `(${point}, ${kind})`);
  return `${printable(name)} ${paint(kind === 'broken' ? 'red' : 'dim', note)}`;
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.map((line, index) => `  ${(index === 0 ? title : '').padEnd(11)}${line}`);
}

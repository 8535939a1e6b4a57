import type * as t from '@babel/types';
import type { LineAndColumn } from './outline';

export type Maybe<T> = T | null | undefined;

export const positionOf = ({ loc }: t.Node): LineAndColumn => [loc!.start.line, loc!.start.column + 1];

export const labelOf = (node: t.Node): string => positionOf(node).join(':');

export const nameOf = (node: t.Identifier | t.StringLiteral): string =>
  'name' in node ? node.name : node.value;

/** Splits `a.b.C` into its names. */
export function namesOf(node: t.Node): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  const isMember = node.type === 'MemberExpression' && !node.computed;
  const [left, right] = isMember
    ? [node.object, node.property]
    : node.type === 'TSQualifiedName'
      ? [node.left, node.right]
      : [];
  const names = left && namesOf(left);
  return names && right?.type === 'Identifier' ? [...names, right.name] : undefined;
}

/** A member's name, unless it is computed. */
export function keyOf({ key, computed }: { key: t.Node; computed?: Maybe<boolean> }): string | undefined {
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

export function childrenOf(node: t.Node): t.Node[] {
  const children: t.Node[] = [];
  const add = (value: unknown): void => {
    if (Array.isArray(value)) value.forEach(add);
    else if (typeof (value as Maybe<t.Node>)?.type === 'string') children.push(value as t.Node);
  };
  Object.values(node).forEach(add);
  return children;
}

export const isFunction = (node: t.Node): node is t.Function =>
  /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/.test(
    node.type,
  );

/** The nodes of a function's body, without what is inside its own functions. */
export function nodesIn(body: t.Node): t.Node[] {
  const nodes = [body];
  for (const node of nodes) {
    if (!isFunction(node)) for (const child of childrenOf(node)) nodes.push(child);
  }
  return nodes;
}

/** The names that a parameter or the left side of a variable declares. */
export function namesBoundBy(node: Maybe<t.Node>): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'TSParameterProperty':
      return namesBoundBy(node.parameter);
    case 'AssignmentPattern':
      return namesBoundBy(node.left);
    case 'RestElement':
      return namesBoundBy(node.argument);
    case 'ArrayPattern':
      return node.elements.flatMap(namesBoundBy);
    case 'ObjectPattern':
      return node.properties.flatMap((each) => namesBoundBy('value' in each ? each.value : each));
    default:
      return [];
  }
}

/** What a function returns, if it has one `return`, and that is unconditional. */
export function onlyResultOf(body: t.BlockStatement): Maybe<t.Node> {
  const [only, second] = nodesIn(body).filter((node) => node.type === 'ReturnStatement');
  return only && !second && body.body.includes(only) ? only.argument : undefined;
}

/** A `this` parameter takes no argument. */
export const isArgument = (node: t.Node): boolean => node.type !== 'Identifier' || node.name !== 'this';

export function isConstAssertion({ typeAnnotation: type }: t.TSAsExpression): boolean {
  return type.type === 'TSTypeReference' && namesOf(type.typeName)?.[0] === 'const';
}

import type * as t from '@babel/types';
import {
  isArgument,
  isConstAssertion,
  keyOf,
  namesBoundBy,
  namesOf,
  nodesIn,
  positionOf,
  type Maybe,
} from './nodes';
import { LISTENER_METHOD, type ClassDeclaration, type MemberSyntax, type PointSyntax } from './outline';
import {
  initialType,
  objectSyntax,
  textsOf,
  typeParameters,
  typeSyntax,
  valueSyntax,
  writtenType,
} from './type-syntax';

type MethodNode = t.ClassMethod | t.ClassPrivateMethod | t.TSDeclareMethod;
type FieldNode = t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty;

const isMethod = (node: t.Node): node is MethodNode => node.type.endsWith('Method');
const isField = (node: t.Node): node is FieldNode => node.type.endsWith('Property');
const isPublic = (member: MethodNode | FieldNode): boolean =>
  !member.static &&
  member.key.type !== 'PrivateName' &&
  ((member as t.ClassMethod).accessibility ?? 'public') === 'public';

export function classSyntax(
  node: t.Class,
  name: string,
  isAmbient: boolean,
  source: string,
): ClassDeclaration {
  const methods = node.body.body.filter(isMethod);
  // In source, only the implementation of an overloaded method counts.
  const implemented = methods.filter((each) => isAmbient || each.type !== 'TSDeclareMethod');
  const fields = node.body.body.filter(isField);
  // A declaration file shows no decorators, so of its members only a listener's method counts, unless it is overloaded.
  const listeners = methods.filter((each) => keyOf(each) === LISTENER_METHOD && each.returnType);
  const counted = isAmbient ? listeners.filter(() => listeners.length === 1) : [...fields, ...implemented];
  const members = counted.flatMap((each) => memberSyntax(each, Boolean(node.superClass), source) ?? []);
  const requiredNames = (nodes: (MethodNode | FieldNode)[]): string[] =>
    nodes.flatMap((each) => (!each.optional && isPublic(each) ? (keyOf(each) ?? []) : []));
  return {
    kind: 'class',
    name,
    at: positionOf(node.id ?? node),
    isAmbient: isAmbient || undefined,
    isDecorated: [node, ...node.body.body].some(isDecorated) || undefined,
    typeParameters: typeParameters(node.typeParameters),
    decorators: (node.decorators ?? []).map(
      ({ expression }) => namesOf('callee' in expression ? expression.callee : expression) ?? [],
    ),
    base: node.superClass ? valueSyntax(node.superClass, node.superTypeParameters) : undefined,
    implements: (node.implements ?? []).map(typeSyntax),
    constructors: implemented
      .filter((each) => each.kind === 'constructor' && !(node.superClass && onlyForwards(each)))
      .map((each) => each.params.map((parameter) => parameterSyntax(parameter, source))),
    members,
    methods: requiredNames(methods.filter(({ kind }) => kind === 'method')),
    properties: requiredNames(fields),
    body: isAmbient ? undefined : objectSyntax(node.body.body),
  };
}

/** Whether a node or one of its parameters has a decorator. Babel may put a parameter's on any of its nested nodes. */
function isDecorated(node: t.Node): boolean {
  if ('decorators' in node && node.decorators?.length) return true;
  if (node.type === 'TSParameterProperty') return isDecorated(node.parameter);
  if (node.type === 'AssignmentPattern') return isDecorated(node.left);
  return isMethod(node) && node.params.some(isDecorated);
}

/** Whether a constructor passes its rest parameter on, as a mixin's `constructor(...args) { super(...args) }` does. */
function onlyForwards(method: MethodNode): boolean {
  const [rest] = method.params;
  if (rest?.type !== 'RestElement') return false;
  if (method.type === 'TSDeclareMethod') return true;
  return nodesIn(method.body).some((node) => {
    const [first] = node.type === 'CallExpression' && node.callee.type === 'Super' ? node.arguments : [];
    const spread = first?.type === 'SpreadElement' ? valueSyntax(first.argument) : undefined;
    return spread?.kind === 'name' && spread.link.names[0] === namesBoundBy(rest)[0];
  });
}

function memberSyntax(
  node: MethodNode | FieldNode,
  mayOverride: boolean,
  source: string,
): MemberSyntax | undefined {
  const name = keyOf(node);
  if (name === undefined) return undefined;
  const member = {
    name,
    at: positionOf(node.key),
    isDecorated: isDecorated(node) || undefined,
    isStatic: node.static || undefined,
    isPublic: isPublic(node) || undefined,
  };
  if (!isMethod(node)) {
    const point = pointSyntax(node.key, node.typeAnnotation, node.value, source);
    return { ...member, kind: 'field', points: [{ ...point, isOptional: node.optional || undefined }] };
  }
  if (node.kind === 'get' || node.kind === 'constructor') return undefined;
  if (!member.isDecorated && !mayOverride && !name.startsWith('set') && name !== LISTENER_METHOD)
    return undefined;
  const points = node.params.filter(isArgument).map((each) => parameterSyntax(each, source));
  if (node.kind === 'set') return { ...member, kind: 'setter', points };
  return {
    ...member,
    kind: 'method',
    typeParameters: typeParameters(node.typeParameters).map((each) => each.name),
    points,
    ...(node.returnType ? { returns: typeSyntax(node.returnType) } : resultOf(node as t.ClassMethod)),
  };
}

function parameterSyntax(node: t.Node, source: string): PointSyntax {
  const parameter = node.type === 'TSParameterProperty' ? node.parameter : node;
  const [target, initial] =
    parameter.type === 'AssignmentPattern' ? [parameter.left, parameter.right] : [parameter];
  const { typeAnnotation, optional } = target as t.Identifier;
  const lineBefore = source.slice(target.start! - target.loc!.start.column, target.start!);
  return {
    ...pointSyntax(target.type === 'RestElement' ? target.argument : target, typeAnnotation, initial, source),
    isOptional: optional || undefined,
    // The parser is not shown the dots of a decorated rest parameter. Dots on an earlier line end a comment.
    isRest: target.type === 'RestElement' || lineBefore.trimEnd().endsWith('...') || undefined,
  };
}

function pointSyntax(name: t.Node, type: Maybe<t.Node>, initial: Maybe<t.Node>, source: string): PointSyntax {
  return {
    at: positionOf(name),
    type: writtenType(type),
    text: type ? textsOf(type, source) : undefined,
    initial: type ? undefined : initialType(initial),
    hasDefault: initial ? true : undefined,
  };
}

const LITERAL = /Literal$|^(Object|Array|Function|ArrowFunction|Binary|Unary)Expression$/;

/** Infers what a method with no written return type gives, if its `return` statements make that plain. */
function resultOf(method: t.ClassMethod): Pick<MemberSyntax, 'gives' | 'returns'> {
  if (method.generator) return {};
  const nodes = nodesIn(method.body);
  const locals = [
    ...method.params.flatMap(namesBoundBy),
    ...nodes.flatMap((node) => ('id' in node ? namesBoundBy(node.id) : [])),
  ];
  const constants = nodes.flatMap((node) =>
    node.type === 'VariableDeclaration' && node.kind === 'const' ? node.declarations : [],
  );
  const plain = (node: t.Node, mayFollow = true): t.Node => {
    if (node.type === 'AwaitExpression') return plain(node.argument, mayFollow);
    if (node.type === 'TSAsExpression' && isConstAssertion(node)) return plain(node.expression, mayFollow);
    if (node.type !== 'Identifier' || !mayFollow) return node;
    if (locals.filter((name) => name === node.name).length !== 1) return node;
    const constant = constants.find(({ id }) => id.type === 'Identifier' && id.name === node.name);
    const value = constant?.init && plain(constant.init, false);
    // A literal with a written type is an object of that type.
    const isTyped = (constant?.id as Maybe<t.Identifier>)?.typeAnnotation && value?.type !== 'NewExpression';
    return value && !isTyped ? value : node;
  };
  const results = nodes
    .flatMap((node) => (node.type === 'ReturnStatement' && node.argument ? [plain(node.argument)] : []))
    .filter((node) => node.type !== 'NullLiteral' && namesOf(node)?.join() !== 'undefined');
  if (results.every((node) => LITERAL.test(node.type))) return { gives: 'literals' };
  const created = results.filter((node): node is t.NewExpression => node.type === 'NewExpression');
  if (created.length < results.length) return {};
  const values = created.map((node) => valueSyntax(node.callee, node.typeParameters as Maybe<t.Node>));
  const [value] = values;
  const isOneClass = new Set(values.map((each) => JSON.stringify(each))).size === 1;
  if (!isOneClass || value?.kind !== 'name' || locals.includes(value.link.names[0]!)) return {};
  return { gives: { value, hasArguments: created.some((node) => node.arguments.length > 0) } };
}

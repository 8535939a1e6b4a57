import type * as t from '@babel/types';
import { isConstAssertion, keyOf, labelOf, namesOf, type Maybe } from './nodes';
import type { NameReference, ObjectSyntax, TypeDeclaration, TypeSyntax, ValueSyntax } from './outline';

const COMPUTED: TypeSyntax = { kind: 'nameless', how: 'computed' };
const SHAPE: TypeSyntax = { kind: 'nameless', how: 'shape' };

export function typeSyntax(node: t.Node): TypeSyntax {
  switch (node.type) {
    case 'TSTypeAnnotation':
    case 'TSParenthesizedType':
      return typeSyntax(node.typeAnnotation);
    case 'TSAnyKeyword':
    case 'TSUnknownKeyword':
      return { kind: 'keyword', id: '*' };
    case 'TSLiteralType': {
      const literal = literalOf(node.literal);
      return literal ? { kind: 'keyword', id: `=${literal}` } : SHAPE;
    }
    case 'TSArrayType':
      return { kind: 'list', id: 'global#Array', element: typeSyntax(node.elementType) };
    case 'TSTypeOperator': {
      const inner = typeSyntax(node.typeAnnotation);
      return node.operator === 'readonly' && inner.kind === 'list'
        ? { ...inner, id: 'global#ReadonlyArray' }
        : SHAPE;
    }
    case 'TSUnionType':
    case 'TSIntersectionType':
      return { kind: node.type === 'TSUnionType' ? '|' : '&', members: node.types.map(typeSyntax) };
    case 'TSTypeReference':
    case 'TSExpressionWithTypeArguments':
    case 'TSImportType': {
      const link = linkOf('typeName' in node ? node.typeName : 'expression' in node ? node.expression : node);
      return link ? { kind: 'name', link, args: typeArguments(node.typeParameters) } : COMPUTED;
    }
    case 'TSTypeQuery':
      return { kind: 'typeof', value: valueSyntax(node.exprName, node.typeParameters) };
    case 'TSFunctionType':
      return { kind: 'nameless', how: 'fresh' };
    case 'TSConstructorType':
      return { kind: 'nameless', how: 'fresh', constructs: constructedBy([node]) };
    case 'TSTypeLiteral':
      return {
        kind: 'nameless',
        how: 'fresh',
        constructs: constructedBy(node.members),
        body: objectSyntax(node.members),
        isEmpty: node.members.length === 0 || undefined,
      };
    case 'TSTupleType':
    case 'TSMappedType':
      return SHAPE;
    default: {
      const keyword = /^TS(?!Intrinsic)(\w+)Keyword$/.exec(node.type)?.[1];
      return keyword ? { kind: 'keyword', id: keyword.toLowerCase() } : COMPUTED;
    }
  }
}

export const writtenType = (node: Maybe<t.Node>): TypeSyntax | undefined =>
  node ? typeSyntax(node) : undefined;

/** Reads the members of an interface, an inline object type or a class. */
export function objectSyntax(members: readonly t.Node[]): ObjectSyntax {
  const index = members.find((each) => each.type === 'TSIndexSignature');
  return { fields: members.flatMap(fieldsIn), rest: writtenType(index?.typeAnnotation) };
}

function fieldsIn(node: t.Node): ObjectSyntax['fields'] {
  const field = (
    name: string | undefined,
    type: Maybe<t.Node>,
    value?: Maybe<t.Node>,
  ): ObjectSyntax['fields'] =>
    name === undefined ? [] : [[name, writtenType(type) ?? statedType(value) ?? COMPUTED]];
  if (node.type === 'ClassMethod') return node.params.flatMap(fieldsIn);
  if (node.type === 'TSPropertySignature') return field(keyOf(node), node.typeAnnotation);
  if (node.type === 'ClassProperty')
    return node.static ? [] : field(keyOf(node), node.typeAnnotation, node.value);
  if (node.type !== 'TSParameterProperty') return [];
  const { left, right } = 'left' in node.parameter ? node.parameter : { left: node.parameter, right: null };
  return field(namesOf(left)?.[0], (left as t.Identifier).typeAnnotation, right);
}

/** The type that an initial value states, as `80`, `new Map<string, number>()` and `[] as Peer[]` do. */
function statedType(node: Maybe<t.Node>): TypeSyntax | undefined {
  if (node?.type === 'TSAsExpression') return typeSyntax(node.typeAnnotation);
  const link = node?.type === 'NewExpression' && linkOf(node.callee);
  return link
    ? { kind: 'name', link, args: typeArguments(node.typeParameters as Maybe<t.Node>) }
    : initialType(node);
}

/** Gives the type that `new` returns, according to the first construct signature among the members. */
export function constructedBy(members: t.Node[]): TypeSyntax | undefined {
  const signature = members.find(
    (each) => each.type === 'TSConstructSignatureDeclaration' || each.type === 'TSConstructorType',
  );
  return signature?.typeParameters ? COMPUTED : writtenType(signature?.typeAnnotation);
}

export function typeParameters(node: Maybe<t.Node>): TypeDeclaration['typeParameters'] {
  const parameters = node?.type === 'TSTypeParameterDeclaration' ? node.params : [];
  return parameters.map((each) => ({
    name: each.name,
    default: writtenType(each.default),
    constraint: writtenType(each.constraint),
  }));
}

function typeArguments(node: Maybe<t.Node>): TypeSyntax[] {
  return node?.type === 'TSTypeParameterInstantiation' ? node.params.map(typeSyntax) : [];
}

function linkOf(node: t.Node): NameReference | undefined {
  if (node.type === 'TSImportType') {
    return { from: node.argument.value, names: (node.qualifier && namesOf(node.qualifier)) ?? [] };
  }
  const names = namesOf(node);
  return names && { names };
}

export function valueSyntax(node: t.Node, typeArgs?: Maybe<t.Node>): ValueSyntax {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
    case 'TSNonNullExpression': {
      const value = valueSyntax(node.expression, typeArgs);
      // An object literal that is cast may be of any type.
      const isCast = node.type === 'TSAsExpression' && !isConstAssertion(node);
      return isCast && 'isLiteral' in value ? { kind: 'other' } : value;
    }
    case 'TSInstantiationExpression':
      return valueSyntax(node.expression, node.typeParameters);
    case 'ClassExpression':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return { kind: 'block', label: labelOf(node) };
    case 'ObjectExpression':
      return { kind: 'other', isLiteral: true };
    case 'NewExpression':
      return { kind: 'other', constructs: valueSyntax(node.callee, node.typeParameters as Maybe<t.Node>) };
    case 'CallExpression':
      return {
        kind: 'call',
        callee: valueSyntax(node.callee),
        typeArgs: typeArguments(node.typeParameters),
        args: node.arguments.map((each) => valueSyntax(each)),
      };
    default: {
      const link = linkOf(node);
      return link ? { kind: 'name', link, typeArgs: typeArguments(typeArgs) } : { kind: 'other' };
    }
  }
}

/** Spells a literal in one canonical way, so that `0x10` is `16`. */
function literalOf(node: t.Node): string | undefined {
  switch (node.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return JSON.stringify(node.value);
    case 'BigIntLiteral':
      return `${BigInt(node.value)}n`;
    case 'TemplateLiteral':
      return node.expressions.length === 0 ? JSON.stringify(node.quasis[0]!.value.cooked) : undefined;
    case 'UnaryExpression': {
      const positive = node.operator === '-' ? literalOf(node.argument) : undefined;
      return positive && (/^0n?$/.test(positive) ? positive : `-${positive}`);
    }
    default:
      return undefined;
  }
}

/** The type of a literal, or of a list of them. */
export function initialType(node: Maybe<t.Node>): TypeSyntax | undefined {
  if (node?.type === 'TemplateLiteral') return { kind: 'keyword', id: 'string' };
  if (node?.type === 'ArrayExpression' && node.elements.length > 0) {
    const members = node.elements.map((each) => initialType(each) ?? COMPUTED);
    return { kind: 'list', id: 'global#Array', element: { kind: '|', members } };
  }
  if (node?.type === 'BinaryExpression' && /^[-+*/]$/.test(node.operator)) {
    const members = [node.left, node.right].map((each) => initialType(each) ?? COMPUTED);
    return { kind: '|', members };
  }
  const literal = node && literalOf(node);
  return literal ? { kind: 'keyword', id: `=${literal}` } : undefined;
}

/** The type as it is written, without `| undefined`, and then each last type argument or element type. */
export function textsOf(node: t.Node, source: string): string[] {
  const textOf = (part: t.Node): string => source.slice(part.start!, part.end!).replace(/\s*\n\s*/g, ' ');
  if (node.type === 'TSTypeAnnotation' || node.type === 'TSParenthesizedType') {
    return textsOf(node.typeAnnotation, source);
  }
  if (node.type === 'TSUnionType') {
    const present = node.types.filter(({ type }) => type !== 'TSUndefinedKeyword');
    return present.length === 1 ? textsOf(present[0]!, source) : [present.map(textOf).join(' | ')];
  }
  const list = node.type === 'TSTypeOperator' ? node.typeAnnotation : node;
  const isNamed = node.type === 'TSTypeReference' || node.type === 'TSImportType';
  const inner =
    list.type === 'TSArrayType' ? list.elementType : isNamed && node.typeParameters?.params.at(-1);
  return [textOf(node), ...(inner ? textsOf(inner, source) : [])];
}

/** Lists an interface's required methods. A property with a function type counts as a method. */
export function requiredMethods(members: readonly t.TSTypeElement[]): string[] {
  return members.flatMap((each) => {
    const isMethod =
      (each.type === 'TSMethodSignature' && each.kind === 'method') ||
      (each.type === 'TSPropertySignature' && each.typeAnnotation?.typeAnnotation.type === 'TSFunctionType');
    return isMethod && !each.optional ? (keyOf(each) ?? []) : [];
  });
}

export function requiredProperties(members: readonly t.TSTypeElement[]): string[] {
  return members.flatMap((each) =>
    each.type === 'TSPropertySignature' && !each.optional ? (keyOf(each) ?? []) : [],
  );
}

import type * as t from '@babel/types';
import { nameOf } from './nodes';
import type { Declaration } from './outline';
import { initialType } from './type-syntax';

/** `NaN` stands for a value that is not known. */
type EnumValue = string | number;

const OPERATORS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
};

export function enumDeclaration({ id, members }: t.TSEnumDeclaration): Declaration {
  const isText = members.map(({ initializer }) => {
    const type = initialType(initializer);
    return type?.kind === 'keyword' && /^(="|string)/.test(type.id);
  });
  const values = valuesOf(members);
  return {
    kind: 'enum',
    name: id.name,
    primitive: !isText.includes(true) ? 'number' : isText.includes(false) ? undefined : 'string',
    hasDistinctMembers: values.length > 1 && !values.includes(NaN) && new Set(values).size === values.length,
  };
}

function valuesOf(members: readonly t.TSEnumMember[]): EnumValue[] {
  const values = new Map<string, EnumValue>();
  let previous: EnumValue = -1;
  for (const { id, initializer } of members) {
    previous = initializer ? valueOf(initializer, values) : Number(previous) + 1;
    values.set(nameOf(id), previous);
  }
  return [...values.values()];
}

function valueOf(node: t.Node, earlier: ReadonlyMap<string, EnumValue>): EnumValue {
  switch (node.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
      return node.value;
    case 'Identifier':
      return earlier.get(node.name) ?? NaN;
    case 'UnaryExpression':
      return node.operator === '-' ? calculate('-', 0, valueOf(node.argument, earlier)) : NaN;
    case 'BinaryExpression':
      return calculate(node.operator, valueOf(node.left, earlier), valueOf(node.right, earlier));
    default:
      return NaN;
  }
}

function calculate(operator: string, a: EnumValue, b: EnumValue): number {
  // A bitwise operator would turn NaN into 0.
  const areKnown = Number.isFinite(a) && Number.isFinite(b);
  return (areKnown ? OPERATORS[operator]?.(a as number, b as number) : undefined) ?? NaN;
}

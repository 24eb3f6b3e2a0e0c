import type { MathNode, OperatorNode } from 'mathjs';

export function each<Item>(make: (axis: 0 | 1 | 2) => Item): [Item, Item, Item] {
  return [make(0), make(1), make(2)];
}

/** Symbolic fields in x, y, z and t, on mathjs. */
export interface Calculus {
  /** Parses a formula, and puts the definitions in. */
  read(formula: number | string): MathNode;
  sum(...terms: MathNode[]): MathNode;
  product(...factors: MathNode[]): MathNode;
  slope(field: MathNode, variable: string): MathNode;
  gradient(field: MathNode): MathNode[];
  divergence(vector: MathNode[]): MathNode;
}

const coordinates = ['x', 'y', 'z'];

/** Each definition is a number, or a formula in those before it. */
export async function createCalculus(definitions: Record<string, number | string>): Promise<Calculus> {
  // Loaded late: it is slow to import.
  const math = await import('#mathjs/number');
  const known = new Map<string, MathNode>();
  const read: Calculus['read'] = (formula) =>
    typeof formula === 'number'
      ? new math.ConstantNode(formula)
      : math.parse(formula).transform((node) => (math.isSymbolNode(node) && known.get(node.name)) || node);
  for (const [name, formula] of Object.entries(definitions)) known.set(name, read(formula));

  const equals = (node: MathNode, value: number): boolean => math.isConstantNode(node) && node.value === value;
  const fold = (
    operands: MathNode[],
    neutral: number,
    join: (first: MathNode, second: MathNode) => MathNode,
  ): MathNode => {
    const kept = operands.filter((operand) => !equals(operand, neutral));
    return kept.length > 0 ? kept.reduce(join) : read(neutral);
  };
  const sum: Calculus['sum'] = (...terms) =>
    fold(terms, 0, (first, second) => new math.OperatorNode('+', 'add', [first, second]));
  const product: Calculus['product'] = (...factors) =>
    factors.find((factor) => equals(factor, 0)) ??
    fold(factors, 1, (first, second) => new math.OperatorNode('*', 'multiply', [first, second]));
  // The product rule leaves many zeros and ones, which would multiply in the next derivative.
  const tidy = (node: MathNode): MathNode => {
    if (math.isParenthesisNode(node)) return tidy(node.content);
    const tidied = node.map(tidy);
    const { fn, args } = tidied as OperatorNode;
    if (fn === 'add') return sum(...args);
    if (fn === 'multiply') return product(...args);
    if (fn === 'subtract' && equals(args[1], 0)) return args[0];
    return (fn === 'divide' || fn === 'unaryMinus') && equals(args[0], 0) ? args[0] : tidied;
  };
  const slope: Calculus['slope'] = (field, variable) => tidy(math.derivative(field, variable, { simplify: false }));
  return {
    read,
    sum,
    product,
    slope,
    gradient: (field) => coordinates.map((variable) => slope(field, variable)),
    divergence: (vector) => sum(...vector.map((field, axis) => slope(field, coordinates[axis]))),
  };
}

import type { Node, TSSignature } from 'oxc-parser';
import type { Declaration, FunctionSource, SourceModule } from './source.js';

export interface ScalarType {
  readonly kind: 'real' | 'integer' | 'boolean' | 'void';
}
export interface ArrayType {
  readonly kind: 'array';
  readonly element: ScalarType;
}
export interface RecordType {
  readonly kind: 'record';
  readonly fields: ReadonlyMap<string, KernelType>;
}
/** Which function a closure is belongs to its type, so calls to it are resolved while translating. */
export interface ClosureType {
  readonly kind: 'closure';
  readonly target?: FunctionSource;
  /** The annotation of its result, where only its declaration is known. */
  readonly result?: Declaration;
}
export type KernelType = ScalarType | ArrayType | RecordType | ClosureType;

export const real: ScalarType = { kind: 'real' };
export const integer: ScalarType = { kind: 'integer' };
export const boolean: ScalarType = { kind: 'boolean' };
export const nothing: ScalarType = { kind: 'void' };

const namedTypes = new Map<string, KernelType>([
  ['Real', real],
  ['Integer', integer],
  ['Reals', { kind: 'array', element: real }],
  ['Integers', { kind: 'array', element: integer }],
]);

/** The type that an annotation, or the declaration of a type, stands for. */
export function resolveType(module: SourceModule, node: Node): KernelType {
  switch (node.type) {
    case 'TSTypeAnnotation':
    case 'TSTypeAliasDeclaration':
      return resolveType(module, node.typeAnnotation);
    case 'TSNumberKeyword':
      return real;
    case 'TSBooleanKeyword':
      return boolean;
    case 'TSVoidKeyword':
      return nothing;
    case 'TSFunctionType':
      return { kind: 'closure', result: { module, node: node.returnType } };
    case 'TSTypeLiteral':
      return resolveRecord(module, node.members, []);
    case 'TSInterfaceDeclaration':
      return resolveRecord(module, node.body.body, node.extends);
    case 'TSInterfaceHeritage':
      return resolveType(module, node.expression);
    case 'TSTypeReference':
      return resolveType(module, node.typeName);
    case 'Identifier': {
      const named = namedTypes.get(node.name);
      if (named) return named;
      const declaration = module.find(node.name, node);
      return resolveType(declaration.module, declaration.node);
    }
    default:
      return module.refuse(node, `the type ${node.type} is outside the kernel subset`);
  }
}

export function annotatedType(module: SourceModule, pattern: Node): KernelType | undefined {
  return 'typeAnnotation' in pattern && pattern.typeAnnotation
    ? resolveType(module, pattern.typeAnnotation)
    : undefined;
}

function resolveRecord(module: SourceModule, members: TSSignature[], parents: Node[]): RecordType {
  const fields = new Map<string, KernelType>();
  for (const parent of parents) {
    for (const [name, type] of (resolveType(module, parent) as RecordType).fields) fields.set(name, type);
  }
  for (const member of members) {
    if (member.type !== 'TSPropertySignature' || member.key.type !== 'Identifier' || member.optional) {
      module.refuse(member, 'a record holds only named, required properties');
    }
    fields.set(member.key.name, resolveType(module, member.typeAnnotation ?? member));
  }
  return { kind: 'record', fields };
}

/** The declared type, with its closures taken from the actual one. */
export function withClosures(declared: KernelType, actual: KernelType | undefined): KernelType {
  if (declared.kind === 'closure' && actual?.kind === 'closure') return actual;
  if (declared.kind !== 'record' || actual?.kind !== 'record') return declared;
  const fields = [...declared.fields].map(
    ([name, type]) => [name, withClosures(type, actual.fields.get(name))] as const,
  );
  return { kind: 'record', fields: new Map(fields) };
}

export function closuresOf(type: KernelType): (FunctionSource | undefined)[] {
  if (type.kind === 'closure') return [type.target];
  return type.kind === 'record' ? [...type.fields.values()].flatMap(closuresOf) : [];
}

export function isNumber(type: KernelType): boolean {
  return type.kind === 'real' || type.kind === 'integer';
}

/** The type of a kernel's last parameter, which carries all its arguments. */
export function argumentType({ module, node }: FunctionSource): RecordType {
  const last = node.params.at(-1);
  const type = last && annotatedType(module, last);
  if (type?.kind !== 'record' || ![2, 4].includes(node.params.length)) {
    return module.refuse(node, 'a kernel takes one index or three, then one annotated record');
  }
  return type;
}

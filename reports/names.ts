import { createHash } from 'node:crypto';

/** A PDF file allows 127 characters for the name of a place. */
const longest = 115;

/** In lower case and without accents. */
export function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? []
  );
}

/** Safe as a file name and as an anchor. */
export function slug(parts: readonly string[]): string {
  const whole =
    parts
      .map((part) => wordsOf(part).join('-'))
      .filter(Boolean)
      .join('--') || 'untitled';
  return whole.length <= longest ? whole : `${whole.slice(0, longest)}-${fingerprint(whole)}`;
}

/** A short name that depends on nothing but the thing named. */
export function fingerprint(thing: unknown): string {
  return createHash('sha256').update(JSON.stringify(thing)).digest('hex').slice(0, 6);
}

/** Hands out slugs, each only once. */
export class Names {
  private readonly taken: Set<string>;

  /** Some file systems ignore case, so a reserved name is reserved in every spelling. */
  constructor(reserved: readonly string[] = []) {
    this.taken = new Set(reserved.map((name) => name.toLowerCase()));
  }

  has(parts: readonly string[]): boolean {
    return this.taken.has(slug(parts));
  }

  claim(parts: readonly string[], suffix = ''): string {
    const stem = slug(parts);
    let name = stem + suffix;
    for (let count = 2; this.taken.has(name); count++) name = `${stem}-${count}${suffix}`;
    this.taken.add(name);
    return name;
  }
}

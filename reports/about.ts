import { z } from 'zod';
import { type Content, html } from './html.js';

const text = z.string().trim().min(1, 'must not be empty');
const author = z.union([text, z.strictObject({ name: text, affiliation: text.optional() })]);

/** The file given with `report --about`. */
export const aboutSchema = z.strictObject({
  format: z.literal([1, '1'], 'this version of Plumbline reads format 1').optional(),
  // The verdict must stay on the first screen of a phone.
  title: text.max(160, 'must have at most 160 characters'),
  authors: z.union([author, z.array(author)]).optional(),
  abstract: text.optional(),
});

export type About = z.infer<typeof aboutSchema>;

const mostNames = 3;

function authorsOf({ authors = [] }: About): { name: string; affiliation?: string }[] {
  return [authors].flat().map((item) => (typeof item === 'string' ? { name: item } : item));
}

/** For the head of the page, where room is short. */
export function byline(about: About): string {
  const names = authorsOf(about).map(({ name }) => name);
  return names.length > mostNames
    ? `${names[0]} and ${names.length - 1} others`
    : new Intl.ListFormat('en-GB').format(names);
}

export function abstractSection(about: About): Content {
  const authors = authorsOf(about);
  const listed = authors.length > mostNames || authors.some(({ affiliation }) => affiliation);
  const paragraphs = about.abstract?.split(/\n\s*\n/) ?? [];
  const people = authors.map(
    ({ name, affiliation }) => html`<li>${name}${affiliation && html`, <i>${affiliation}</i>`}</li>`,
  );
  return (
    (listed || paragraphs.length > 0) &&
    html`<section id="abstract"><h2>${paragraphs.length > 0 ? 'Abstract' : 'Authors'}</h2>
      ${listed && html`<ul class="authors">${people}</ul>`}${paragraphs.map((paragraph) => html`<p>${paragraph}</p>`)}
    </section>`
  );
}

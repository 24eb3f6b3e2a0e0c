const all = (selector: string, within: ParentNode = document): HTMLElement[] => [
  ...within.querySelectorAll<HTMLElement>(selector),
];
const plain = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

/** The words of a result, and those that it shares with the other variants of its case. */
function searchedText(result: HTMLElement): string {
  const shared = all(':scope > :not(.result)', result.parentElement ?? result);
  const labels = all('canvas', result).map((canvas) => canvas.ariaLabel);
  return plain([result.dataset.model, ...[result, ...shared].map((part) => part.textContent), ...labels].join(' '));
}

/** Hides results on screen only. The verdict stays, and a notice says what is hidden. */
export function offerFilter(): void {
  const form = document.querySelector<HTMLFormElement>('#filter');
  const notice = document.querySelector<HTMLElement>('#filtered');
  if (!form || !notice) return;
  const search = form.elements.namedItem('search') as HTMLInputElement;
  const choices = all('select', form) as HTMLSelectElement[];
  const rows = new Map(all('#results tbody tr').map((row) => [row.querySelector('a')?.hash.slice(1), row]));
  const results = all('.result[data-status]').map((section) => ({ section, words: '' }));
  const statuses = [...(form.elements.namedItem('status') as HTMLSelectElement).options];

  const apply = (): void => {
    const terms = plain(search.value).split(/\s+/).filter(Boolean);
    const chosen = choices.filter(({ value }) => value);
    const hidden = results.filter((result) => {
      const { section } = result;
      if (terms.length > 0) result.words ||= searchedText(section);
      const fits = ({ name, value }: HTMLSelectElement): boolean =>
        name === 'evidence' ? `${section.dataset[name]}`.split(' ').includes(value) : section.dataset[name] === value;
      const shown = chosen.every(fits) && terms.every((term) => result.words.includes(term));
      for (const part of [section, rows.get(section.id)]) part?.classList.toggle('filtered', !shown);
      return !shown;
    });
    for (const group of all('#cases, #benchmarks, .model, article:has(> .result[data-status])')) {
      group.classList.toggle('filtered', !group.querySelector('.result[data-status]:not(.filtered)'));
    }
    const counts = statuses.flatMap(({ value, text }) => {
      const count = hidden.filter(({ section }) => section.dataset.status === value).length;
      return count > 0 ? `${text} ${count}` : [];
    });
    notice.hidden = hidden.length === 0;
    all('output', notice)[0].textContent =
      `The filter hides ${hidden.length} of ${results.length} results: ${counts.join(', ')}.`;
  };

  const choose = (values: Record<string, string | undefined>): void => {
    for (const field of [search, ...choices]) field.value = values[field.name] ?? '';
    apply();
  };

  form.hidden = false;
  form.addEventListener('input', apply);
  form.addEventListener('submit', (event) => event.preventDefault());
  addEventListener('click', ({ target }) => {
    const control = (target as Element).closest<HTMLElement>('a[href^="#"], #filtered button');
    if (!control) return;
    const goal = document.getElementById(control.getAttribute('href')?.slice(1) ?? '');
    // A link to the results carries its filter, and any other must not lead to something hidden.
    if (goal?.id === 'results') choose(control.dataset);
    else if (!goal || goal.closest('.filtered')) choose({});
  });
  addEventListener('hashchange', () => {
    const goal = document.getElementById(location.hash.slice(1));
    if (!goal?.closest('.filtered')) return;
    choose({});
    goal.scrollIntoView();
  });
  addEventListener('keydown', (event) => {
    if (event.key === 'Escape' && form.contains(event.target as Node)) choose({});
    if (event.key !== '/' || event.ctrlKey || event.metaKey || form.contains(event.target as Node)) return;
    event.preventDefault();
    search.focus();
  });
}

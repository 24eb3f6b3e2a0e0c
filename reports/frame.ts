import { createHash } from 'node:crypto';
import { mathsStyle, pageScripts, pageStyle } from './assets.js';
import type { Gallery } from './gallery.js';
import { type Content, Html, html } from './html.js';
import { slug } from './names.js';
import { embeddedData } from './payload.js';

/** Nothing may be fetched, and only these scripts may run. */
function securityPolicy(scripts: readonly string[]): string {
  const hashes = scripts.map((script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`);
  const allowed = `script-src ${hashes.join(' ')}; style-src 'unsafe-inline'; img-src data:; font-src data:`;
  return `default-src 'none'; ${allowed}; base-uri 'none'; form-action 'none'`;
}

export interface Layout {
  /** Of the browser's tab, and at the foot of each printed page. */
  readonly title: string;
  readonly heading: string;
  readonly byline?: string;
  readonly subtitle: string;
  /** By their names in the menu. Each has the slug of its name as its id. Empty ones are left out. */
  readonly sections: Record<string, Content>;
}

function runningFoot(title: string): string {
  const escaped = title.replace(/[^\w ]/gu, (sign) => `\\${sign.codePointAt(0)?.toString(16)} `);
  return `@page { @bottom-left { content: "${escaped}"; } }`;
}

/** What every page shares. The sections have already added their figures to the gallery. */
export function frame({ title, heading, byline, subtitle, ...layout }: Layout, gallery: Gallery): string {
  const sections = Object.entries(layout.sections).filter(([, section]) => section);
  const body = html`${sections.map(([, section]) => section)}`;
  const scripts = pageScripts();
  const style = `${body.markup.includes('<math') ? mathsStyle() : ''}${pageStyle()}${runningFoot(title)}`;
  const size = [body.markup, style, ...scripts].reduce((sum, part) => sum + Buffer.byteLength(part), 0);
  // The contents have the rest of the menu.
  const names = sections.map(([name]) => name);
  const menu = names.includes('Contents')
    ? names.filter((name) => /^(Contents|Results|Cases|Benchmarks)$/.test(name))
    : names;
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${new Html(securityPolicy(scripts))}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${title}</title>
      <link rel="icon" href="data:,">
      <style>${new Html(style)}</style>
    </head>
    <body>
      <header>
        <h1>${heading}</h1>
        ${byline && html`<p class="byline">${byline}</p>`}
        <p>${subtitle}</p>
        <nav aria-label="Sections">${menu.map((name) => html`<a href="#${slug([name])}">${name}</a> `)}</nav>
      </header>
      <noscript><p class="notice">The figures need JavaScript. They are also in the folder “figures”.</p></noscript>
      <main>${body}</main>
      ${embeddedData(gallery, size)}
      ${scripts.map((script) => html`<script>${new Html(script)}</script>`)}
    </body>
    </html>
  `.markup;
}

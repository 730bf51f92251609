// Finds the dead links among a repository's files. Nothing is fetched, so links to other sites are not judged.
import { posix } from 'node:path';
import GithubSlugger from 'github-slugger';
import { Parser } from 'htmlparser2';
import { marked } from 'marked';

const OTHER_SITE = /^([a-z][a-z\d+.-]*:|\/\/)/i;
/** A page of the manual as source code names it: from the repository's root, and not as the end of another path. */
const MENTION = /(?<![\w/-])docs\/[\w/-]+\.md(#[\w-]+)?/g;

/** The targets of a page's links and images, and the anchors that GitHub gives the page. */
function readPage(markdown: string) {
  const targets: string[] = [];
  const anchors = new Set<string>();
  const slugger = new GithubSlugger();
  let text = '';
  const parser = new Parser({
    onopentag(tag, { href, src, id, name }) {
      targets.push(...[href, src].filter((target) => target !== undefined));
      if (id ?? name) anchors.add(id ?? name);
      if (/^h\d$/.test(tag)) text = '';
    },
    ontext: (more) => (text += more),
    onclosetag(tag) {
      if (/^h\d$/.test(tag)) anchors.add(slugger.slug(text));
    },
  });
  parser.end(marked.parse(markdown, { async: false }));
  return { targets, anchors };
}

/** `paths` are all the files, from the root. A target must be one of them or a folder of them, in the same case. */
export function deadLinks(paths: string[], read: (path: string) => string): string[] {
  const pages = new Map(
    paths.filter((path) => path.endsWith('.md')).map((path) => [path, readPage(read(path))]),
  );

  function resolves(from: string, target: string): boolean {
    const [, name, anchor] = /^([^?#]*)[^#]*#?(.*)$/.exec(target).map(decodeURIComponent);
    const folder = name.startsWith('/') ? '.' : posix.dirname(from);
    const path = name ? posix.join(folder, name).replace(/\/$/, '') : from;
    if (pages.has(path)) return !anchor || pages.get(path).anchors.has(anchor);
    return path === '.' || paths.some((other) => other === path || other.startsWith(`${path}/`));
  }

  return paths.flatMap((path) => {
    const links = pages.get(path)?.targets.filter((target) => !OTHER_SITE.test(target));
    const dead = links
      ? links.filter((target) => !resolves(path, target))
      : (read(path).match(MENTION) ?? []).filter((target) => !resolves(path, `/${target}`));
    return [...new Set(dead)].map((target) => `${path}: ${target}`);
  });
}

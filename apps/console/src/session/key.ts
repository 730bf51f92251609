const ITEM = 'trimtab.key';

function forgetKey(): void {
  sessionStorage.removeItem(ITEM);
  localStorage.removeItem(ITEM);
}

/** A link of the form /#key=KEY signs this tab in. The key is taken out of the address at once. */
function takeKeyFromLink(): boolean {
  const key = new URLSearchParams(location.hash.slice(1)).get('key');
  if (!key) return false;
  history.replaceState(null, '', location.pathname + location.search);
  if (isKeyLike(key)) sessionStorage.setItem(ITEM, key);
  return true;
}

/** Only printable ASCII without spaces can be sent in the header. */
export function isKeyLike(text: string): boolean {
  return /^[!-~]+$/.test(text);
}

takeKeyFromLink();
addEventListener('hashchange', () => takeKeyFromLink() && location.reload());

/** A change of key reloads the page, so that no data of one tenant is left in memory for the next. */
export const sessionKey = sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM);

/** `path` is where to go on to, if not the page that asked. */
export function signIn(key: string, remember: boolean, path?: string): void {
  forgetKey();
  (remember ? localStorage : sessionStorage).setItem(ITEM, key);
  if (path === undefined) location.reload();
  else location.replace(location.origin + path);
}

export function signOut(): void {
  forgetKey();
  location.assign('/');
}

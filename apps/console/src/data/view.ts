import { useLocation, useSearchParams } from 'react-router';

/** A page's filters and inputs are kept in the URL's query, so that every view has a link. */
export function useView() {
  const [params, setParams] = useSearchParams();
  return {
    get: (name: string) => params.get(name) || undefined,
    /** The value if it is one of `choices`. */
    choice<Choice extends string>(name: string, choices: Record<Choice, unknown>): Choice | undefined {
      const value = params.get(name) ?? '';
      return Object.hasOwn(choices, value) ? (value as Choice) : undefined;
    },
    /** Any change leads back to the first page. */
    set(changes: Record<string, string | undefined>) {
      // Not `params`, which lags behind when two changes come close together.
      const next = new URLSearchParams(location.search);
      next.delete('cursor');
      for (const [name, value] of Object.entries(changes)) {
        if (value) next.set(name, value);
        else next.delete(name);
      }
      setParams(next, { replace: true });
    },
  };
}

/** The name in an address such as /devices/NAME. The router's own reading turns a literal %2F into a slash. */
export function useNameInPath(): string {
  const name = useLocation().pathname.split('/')[2] ?? '';
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

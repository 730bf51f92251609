// Finds the rows of a JSON document as it streams by, since a large one cannot be parsed whole.
import { MAX_LINE_CHARS } from './row.js';

/** The text of one row, not yet parsed. */
export interface JsonText {
  line: number;
  text: string;
  fault?: string;
}

/** Where a document has its rows: at its top, in a list or one after another, or in the lists under a key. */
export interface JsonDocument {
  listKey?: string;
}

const LIST_KEYS =
  'samples|devices|items|data|rows|records|readings|results?|values|measurements|entries|points';
const OPENS_ROWS = String.raw`\s*:\s*\[\s*[{\]]`;
const USUAL_LIST = new RegExp(`"(${LIST_KEYS})"${OPENS_ROWS}`, 'i');
const FIRST_LIST = new RegExp(String.raw`^\{\s*"([^"\\]{1,100})"${OPENS_ROWS}`);
const MORE_LINES = /^[^\r\n]*\},?[ \t]*[\r\n]\s*\S/;
/** Comments, and the fence of a Markdown block. */
const LEADING_REMARKS = /^(?:\s*[#/`][^\r\n]*[\r\n])+/;
const MAX_KEY_CHARS = 100;

/** Tells a document by the start of its text. Undefined for JSON Lines, and for what is no JSON. */
export function documentIn(opening: string): JsonDocument | undefined {
  const text = opening.replace(LEADING_REMARKS, '').trimStart();
  if (/^\[\s*(\{\s*["}]|\]\s*$)/.test(text)) return {};
  if (!/^\{\s*"/.test(text)) return undefined;
  const [first, usual] = [FIRST_LIST.exec(text)?.[1], USUAL_LIST.exec(text)?.[1]];
  // One of several lines is a row, whatever lists it holds, unless it is itself a batch of rows.
  if (MORE_LINES.test(text)) return first !== undefined && first === usual ? { listKey: first } : undefined;
  const listKey = usual ?? first;
  return listKey !== undefined || /^\{[ \t]*[\r\n]/.test(text) ? { listKey } : undefined;
}

class Scanner {
  private line = 1;
  private depth = 0;
  /** The depth within the list of rows, while the text is in one. */
  private listDepth: number | undefined;
  private row: (JsonText & { depth: number }) | undefined;
  private inString = false;
  private inRemark = false;
  private previous = '';
  private isEscaped = false;
  /** The latest string outside a row. */
  private key = '';

  constructor(private readonly document: JsonDocument) {}

  rowsIn(piece: string): JsonText[] {
    const rows: JsonText[] = [];
    let from = 0;
    const keep = (to: number) => {
      if (this.row && this.row.text.length <= MAX_LINE_CHARS) this.row.text += piece.slice(from, to);
    };
    const endRow = (to: number) => {
      keep(to);
      rows.push(this.row!);
      this.row = undefined;
    };
    for (let i = 0; i < piece.length; i++) {
      const char = piece[i]!;
      if (char === '\r' || (char === '\n' && this.previous !== '\r')) this.line++;
      this.previous = char;
      if (this.inString) this.passString(char);
      else if (this.inRemark || (!this.row && '#/`'.includes(char)))
        this.inRemark = char !== '\n' && char !== '\r';
      else if (char > ' ') {
        if (this.row?.depth === this.depth && (char === ',' || char === ']')) endRow(i);
        if (!this.row && this.startsRow(char)) {
          this.row = { line: this.line, text: '', depth: this.depth };
          from = i;
        }
        this.passMark(char);
        if (char === '}' && this.row?.depth === this.depth) endRow(i + 1);
      }
    }
    keep(piece.length);
    return rows;
  }

  /** What is left of a document that breaks off. */
  rest(): JsonText[] {
    const { line = this.line, text = '' } = this.row ?? {};
    return this.row || this.depth > 0
      ? [{ line, text, fault: 'is cut short: a bracket is never closed' }]
      : [];
  }

  private startsRow(char: string): boolean {
    if (this.depth === this.listDepth) return char !== ',' && char !== ']';
    return char === '{' && this.depth === 0 && this.document.listKey === undefined;
  }

  private passString(char: string): void {
    // A string ends with its line at the latest, so that a lost quote does not cost the rest of the file.
    this.inString = char !== '\n' && (char !== '"' || this.isEscaped);
    this.isEscaped = char === '\\' && !this.isEscaped;
    if (this.inString && !this.row && this.key.length <= MAX_KEY_CHARS) this.key += char;
  }

  private passMark(char: string): void {
    if (char === '"') [this.inString, this.key] = [true, ''];
    else if (char === '{' || char === '[') {
      const holdsRows = this.depth === 0 || this.key === this.document.listKey;
      this.depth++;
      if (char === '[' && !this.row && holdsRows) this.listDepth = this.depth;
    } else if (char === '}' || char === ']') {
      if (this.depth === this.listDepth) this.listDepth = undefined;
      this.depth = Math.max(0, this.depth - 1);
    }
  }
}

export async function* documentTexts(
  pieces: AsyncIterable<string>,
  document: JsonDocument,
): AsyncGenerator<JsonText[]> {
  const scanner = new Scanner(document);
  for await (const piece of pieces) yield scanner.rowsIn(piece);
  yield scanner.rest();
}

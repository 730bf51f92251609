// Each decorator both validates a field and describes it in the OpenAPI document.
import { NAME_PATTERN, NAME_RULE } from '#devices';
import { applyDecorators } from '@nestjs/common';
import { ApiProperty, type ApiPropertyOptions } from '@nestjs/swagger';
import {
  ArrayMaxSize,
  ArrayNotEmpty,
  ArrayUnique,
  IsBoolean,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  IsTimeZone,
  Matches,
  Max,
  Min,
} from 'class-validator';

interface FieldOptions {
  description?: string;
  optional?: boolean;
  nullable?: boolean;
  example?: unknown;
  default?: unknown;
}

function field(
  { optional, ...options }: FieldOptions,
  shape: object,
  ...rules: PropertyDecorator[]
): PropertyDecorator {
  const property = { ...options, ...shape, required: !optional } as ApiPropertyOptions;
  return applyDecorators(ApiProperty(property), ...rules, ...(optional ? [IsOptional()] : []));
}

export function NameField(options: FieldOptions = {}) {
  return field(
    options,
    { type: 'string', minLength: 1, maxLength: 128 },
    Matches(NAME_PATTERN, { message: NAME_RULE }),
  );
}

export function TextField(options: FieldOptions = {}) {
  return field(options, { type: 'string' }, IsString({ message: 'must be text' }));
}

export function HexField(bytes: number, options: FieldOptions = {}) {
  const pattern = `^[0-9a-fA-F]{${2 * bytes}}$`;
  return field(
    options,
    { type: 'string', pattern },
    Matches(new RegExp(pattern), { message: `must be ${bytes} bytes, as ${2 * bytes} hex digits` }),
  );
}

/** Checked as text here; `parseTimeMs` reads it, and names what is wrong with it. */
export function TimeField(options: FieldOptions = {}) {
  return field(
    options,
    { type: 'string', format: 'date-time' },
    IsString({ message: 'must be an RFC 3339 time' }),
  );
}

export function ZoneField(options: FieldOptions = {}) {
  const rule = { message: 'must be an IANA time zone such as Europe/Paris' };
  return field(options, { type: 'string', example: 'Europe/Paris' }, IsString(rule), IsTimeZone(rule));
}

export function ChoiceField(choices: readonly string[], options: FieldOptions = {}) {
  return field(
    options,
    { type: 'string', enum: choices },
    IsIn(choices, { message: `must be one of ${choices.join(', ')}` }),
  );
}

export function ChoicesField(choices: readonly string[], options: FieldOptions = {}) {
  const rule = { message: `must be a list of one or more of ${choices.join(', ')}, each once` };
  return field(
    options,
    { type: 'array', items: { type: 'string', enum: choices }, minItems: 1 },
    ArrayNotEmpty(rule),
    ArrayUnique(rule),
    IsIn(choices, { ...rule, each: true }),
  );
}

/** How many alerts or devices one request may act on. */
const MOST_IDS = 1000;

/** Each id is looked up by the service, so that a bad one costs no other. */
export function IdsField(options: FieldOptions = {}) {
  return field(
    options,
    { type: 'array', items: { type: 'string' }, maxItems: MOST_IDS },
    ArrayMaxSize(MOST_IDS, { message: `must be a list of ${MOST_IDS} ids at most` }),
  );
}

const LONGEST_NOTE = 2000;

/** Free text that may have line breaks. */
export function NoteField(options: FieldOptions = {}) {
  return field(
    options,
    { type: 'string', maxLength: LONGEST_NOTE },
    Matches(new RegExp(String.raw`^(?:[^\p{Cc}\p{Cs}]|[\t\r\n]){0,${LONGEST_NOTE}}$`, 'u'), {
      message: `must be text of up to ${LONGEST_NOTE} printable characters`,
    }),
  );
}

export function IntField(minimum: number, maximum: number, options: FieldOptions = {}) {
  const rule = { message: `must be a whole number from ${minimum} to ${maximum}` };
  return field(
    options,
    { type: 'integer', minimum, maximum },
    IsInt(rule),
    Min(minimum, rule),
    Max(maximum, rule),
  );
}

export function FlagField(options: FieldOptions = {}) {
  return field(options, { type: 'boolean' }, IsBoolean({ message: 'must be true or false' }));
}

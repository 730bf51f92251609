import { InputError } from '#calibration';
import { isObject, parseInput } from '#devices';
import { Injectable, type ArgumentMetadata, type PipeTransform, type Type } from '@nestjs/common';
import { validateSync } from 'class-validator';
import type { z } from 'zod';
import { refuseFile, UnparsedJson } from './body.js';

/** Checks `plain` against a class-validator class, and throws an `InputError` for its first fault. */
function validated<Dto extends object>(dto: Type<Dto>, plain: unknown, name: string, strict = true): Dto {
  if (!isObject(plain)) throw new InputError(name, 'must be an object');
  // Keys such as `constructor` would change what the instance is taken for.
  const inherited = Object.keys(plain).find((key) => key in Object.prototype);
  if (inherited) throw new InputError(inherited, 'is not a known field');

  const instance = Object.assign(new dto(), plain);
  const [fault] = validateSync(instance, {
    whitelist: true,
    forbidNonWhitelisted: strict,
    stopAtFirstError: true,
  });
  if (!fault) return instance;
  const [rule, reason] = Object.entries(fault.constraints!)[0]!;
  if (rule === 'whitelistValidation') throw new InputError(fault.property, 'is not a known field');
  throw new InputError(fault.property, fault.value === undefined ? 'is required' : reason);
}

/** A query is all text: numbers and booleans are read as the class declares them. */
function typedQuery(dto: Type, query: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(query).map(([field, text]) => {
      const type: unknown = Reflect.getMetadata('design:type', dto.prototype as object, field);
      if (type === Number && text !== '') return [field, Number(text)];
      return [field, type === Boolean && (text === 'true' || text === 'false') ? text === 'true' : text];
    }),
  );
}

/** Validates a body or a query: by its class, or by its zod schema if a library owns any part of it. */
@Injectable()
export class InputPipe implements PipeTransform {
  transform(value: unknown, { type, metatype, schema }: ArgumentMetadata): unknown {
    // The thread that parses it checks it too.
    if (value instanceof UnparsedJson) return value;
    const isDto = metatype !== undefined && metatype !== Object;
    if (type === 'body' && (schema || isDto)) refuseFile(value);
    if (schema) return parseInput(schema as z.ZodType, value);
    if (type === 'body' && isDto) return validated(metatype, value, 'body');
    if (type === 'query' && isDto)
      return validated(metatype, typedQuery(metatype, value as Record<string, unknown>), 'query', false);
    return value;
  }
}

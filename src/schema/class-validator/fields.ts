import 'reflect-metadata';
import { getMetadataStorage, ValidationTypes, type MetadataStorage } from 'class-validator';

/** A class whose properties carry class-validator decorators. */
export type RowClass<Row extends object = object> = new () => Row;

/** `decimal` is a number kept as exact text. */
export type ScalarKind = 'string' | 'integer' | 'number' | 'boolean' | 'date' | 'bigint' | 'decimal' | 'other';

/** One class-validator decorator: `@Min(3)` is `{ name: 'min', constraints: [3], each: false }`. */
export interface FieldRule {
  readonly name: string;
  readonly constraints: readonly unknown[];
  readonly each: boolean;
}

export interface Field {
  readonly name: string;
  readonly kind: ScalarKind | 'array';
  /** The kind of an array's elements. */
  readonly elementKind?: ScalarKind;
  /** It may be left out: it has `@IsOptional`, `@ValidateIf` or a default. */
  readonly optional: boolean;
  /** The value of the property's initialiser. */
  readonly default: unknown;
  /** The values that `@IsIn` or `@IsEnum` allows, for an array those of its elements. */
  readonly choices?: readonly unknown[];
  readonly rules: readonly FieldRule[];
}

export type RuleMetadata = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

const KIND_BY_RULE: readonly (readonly [ScalarKind, readonly string[]])[] = [
  ['integer', ['isInt']],
  ['decimal', ['isDecimal']],
  ['number', ['isNumber']],
  ['boolean', ['isBoolean']],
  ['date', ['isDate', 'minDate', 'maxDate']],
  ['string', ['isString', 'isNumberString', 'isDateString', 'isIso8601', 'matches', 'isEmail', 'isUrl', 'isUuid']],
  ['string', ['isLength', 'minLength', 'maxLength']],
  ['number', ['min', 'max', 'isPositive', 'isNegative', 'isDivisibleBy']],
];

const KIND_BY_TYPE = new Map<unknown, ScalarKind>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [Date, 'date'],
  [BigInt, 'bigint'],
]);

const resolved = new WeakMap<RowClass, readonly Field[]>();

/** The properties of a class that have a class-validator decorator or an initialiser, those of its parents first. */
export function fieldsOf(type: RowClass): readonly Field[] {
  let fields = resolved.get(type);
  if (!fields) resolved.set(type, (fields = resolveFields(type)));
  return fields;
}

/** The decorators that class-validator applies to an instance when it is given no options. */
export function ruleMetadataOf(type: RowClass): RuleMetadata[] {
  return getMetadataStorage().getTargetValidationMetadatas(type, '', false, false);
}

function resolveFields(type: RowClass): Field[] {
  const defaults = new Map<string, unknown>(Object.entries(new type()));
  const metadata = ruleMetadataOf(type);
  const names = [...new Set([...decoratedNames(type), ...defaults.keys()])];
  return names
    .filter((name) => !isComputed(type.prototype as object, name))
    .map((name) => {
      const own = metadata.filter(({ propertyName }) => propertyName === name);
      const rules = own.map(toRule);
      const initial = defaults.get(name);
      const declared: unknown = Reflect.getMetadata('design:type', type.prototype as object, name);
      const choices = choicesOf(rules);
      const isArray =
        declared === Array ||
        Array.isArray(initial) ||
        rules.some((rule) => rule.each || /^(isA|a)rray/.test(rule.name));
      const kind = isArray
        ? kindOf(rules, choices, undefined, Array.isArray(initial) ? initial[0] : undefined)
        : kindOf(rules, choices, declared, initial);
      return {
        name,
        ...(isArray ? { kind: 'array', elementKind: kind } : { kind }),
        optional: initial !== undefined || own.some((rule) => rule.type === ValidationTypes.CONDITIONAL_VALIDATION),
        default: initial,
        ...(choices && { choices }),
        rules,
      };
    });
}

/** A getter can carry rules, but takes no value. */
function isComputed(prototype: object | null, name: string): boolean {
  if (prototype === null) return false;
  const own = Object.getOwnPropertyDescriptor(prototype, name);
  if (!own) return isComputed(Object.getPrototypeOf(prototype) as object | null, name);
  return own.get !== undefined && own.set === undefined;
}

function decoratedNames(type: RowClass): string[] {
  const parent = Object.getPrototypeOf(type) as RowClass;
  return [...(parent.prototype ? decoratedNames(parent) : []), ...ruleMetadataOf(type).map((r) => r.propertyName)];
}

function toRule(metadata: RuleMetadata): FieldRule {
  const [constraint] = getMetadataStorage().getTargetValidatorConstraints(metadata.constraintCls);
  return {
    name: metadata.name ?? constraint?.name ?? metadata.type,
    constraints: (metadata.constraints as unknown[] | undefined) ?? [],
    each: Boolean(metadata.each),
  };
}

function choicesOf(rules: readonly FieldRule[]): readonly unknown[] | undefined {
  const listed =
    rules.find(({ name }) => name === 'isIn')?.constraints[0] ??
    rules.find(({ name }) => name === 'isEnum')?.constraints[1];
  return Array.isArray(listed) ? listed : undefined;
}

/** Validators come first: the declared type is absent without `emitDecoratorMetadata`, and `Object` for a union. */
function kindOf(
  rules: readonly FieldRule[],
  choices: readonly unknown[] | undefined,
  declared: unknown,
  initial: unknown,
): ScalarKind {
  const byRule = KIND_BY_RULE.find(([, names]) => rules.some(({ name }) => names.includes(name)));
  if (byRule) return byRule[0];
  if (choices?.length && choices.every(Number.isInteger)) return 'integer';
  const [common, ...others] = new Set(choices?.map(kindOfValue));
  if (common && others.length === 0) return common;
  return KIND_BY_TYPE.get(declared) ?? kindOfValue(initial);
}

function kindOfValue(value: unknown): ScalarKind {
  return KIND_BY_TYPE.get(value?.constructor) ?? 'other';
}

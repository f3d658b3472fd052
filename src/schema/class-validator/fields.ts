import 'reflect-metadata';
import { getMetadataStorage, ValidationTypes } from 'class-validator';
import { descriptionOf } from '../parameters/api-property.js';
import type { RowClass } from '../row-options.js';
import type { Field, FieldLimits, ScalarKind } from '../row-schema.js';
import { ruleMetadataOf, type RuleMetadata } from './rule-metadata.js';
import { exposedNameOf, transformOf } from './transforms.js';

/** One class-validator decorator: `@Min(3)` is `{ name: 'min', constraints: [3], each: false }`. */
interface FieldRule {
  readonly name: string;
  readonly constraints: readonly unknown[];
  readonly each: boolean;
}

/** A field, together with the decorators that it was worked out from. */
interface DecoratedField extends Field {
  readonly rules: readonly FieldRule[];
}

/** The first entry that names one of a property's rules decides its kind. */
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

const LIMIT_BY_RULE = new Map<string, keyof FieldLimits>([
  ['min', 'minimum'],
  ['max', 'maximum'],
  ['minLength', 'minLength'],
  ['maxLength', 'maxLength'],
]);

const ARRAY_RULE = /^(isA|a)rray/;

const fieldsByClass = new WeakMap<RowClass, readonly DecoratedField[]>();

/** Lists the properties of a class that have a class-validator decorator or an initialiser, those of its parents first. */
export function fieldsOf(type: RowClass): readonly DecoratedField[] {
  let fields = fieldsByClass.get(type);
  if (!fields) {
    fields = describeFields(type);
    fieldsByClass.set(type, fields);
  }
  return fields;
}

function describeFields(type: RowClass): DecoratedField[] {
  const defaults = new Map<string, unknown>(Object.entries(new type()));
  const metadata = ruleMetadataOf(type);
  const names = [...new Set([...decoratedNamesOf(type), ...defaults.keys()])];
  return names
    .filter((name) => !isGetterOnly(type.prototype as object, name))
    .map((name) => {
      const ownMetadata = metadata.filter(({ propertyName }) => propertyName === name);
      return describeField(type, name, ownMetadata, defaults.get(name));
    });
}

function describeField(
  type: RowClass,
  name: string,
  metadata: readonly RuleMetadata[],
  defaultValue: unknown,
): DecoratedField {
  const prototype = type.prototype as object;
  const rules = metadata.map(toRule);
  const choices = choicesOf(rules);
  const declaredType: unknown = Reflect.getMetadata('design:type', prototype, name);
  // Both `@IsOptional` and `@ValidateIf` are conditional validations.
  const isConditional = metadata.some((rule) => rule.type === ValidationTypes.CONDITIONAL_VALIDATION);
  const field = {
    name,
    columnName: exposedNameOf(type, name),
    description: descriptionOf(prototype, name),
    isIsoDateText: rules.some(isIsoDateRule),
    optional: defaultValue !== undefined || isConditional,
    default: defaultValue,
    choices,
    limits: limitsOf(rules),
    transform: transformOf(type, name),
    rules,
  };
  const hasArrayRule = rules.some((rule) => rule.each || ARRAY_RULE.test(rule.name));
  if (declaredType === Array || Array.isArray(defaultValue) || hasArrayRule) {
    const defaultElement: unknown = Array.isArray(defaultValue) ? defaultValue[0] : undefined;
    return { ...field, kind: 'array', elementKind: kindOf(rules, choices, undefined, defaultElement) };
  }
  return { ...field, kind: kindOf(rules, choices, declaredType, defaultValue) };
}

/** A getter without a setter can carry rules, but it takes no value, so it is not a field. */
function isGetterOnly(prototype: object | null, name: string): boolean {
  if (prototype === null) {
    return false;
  }
  const descriptor = Object.getOwnPropertyDescriptor(prototype, name);
  if (!descriptor) {
    return isGetterOnly(Object.getPrototypeOf(prototype) as object | null, name);
  }
  return descriptor.get !== undefined && descriptor.set === undefined;
}

function decoratedNamesOf(type: RowClass): string[] {
  const parent = Object.getPrototypeOf(type) as RowClass;
  const inheritedNames = parent.prototype ? decoratedNamesOf(parent) : [];
  return [...inheritedNames, ...ruleMetadataOf(type).map((rule) => rule.propertyName)];
}

function toRule(metadata: RuleMetadata): FieldRule {
  const [constraint] = getMetadataStorage().getTargetValidatorConstraints(metadata.constraintCls);
  return {
    name: metadata.name ?? constraint?.name ?? metadata.type,
    constraints: (metadata.constraints as unknown[] | undefined) ?? [],
    each: Boolean(metadata.each),
  };
}

function isIsoDateRule({ name, each }: FieldRule): boolean {
  return !each && (name === 'isDateString' || name === 'isIso8601');
}

/** Returns the values that `@IsIn` or `@IsEnum` allows. */
function choicesOf(rules: readonly FieldRule[]): readonly unknown[] | undefined {
  const listed =
    rules.find(({ name }) => name === 'isIn')?.constraints[0] ??
    rules.find(({ name }) => name === 'isEnum')?.constraints[1];
  return Array.isArray(listed) ? listed : undefined;
}

function limitsOf(rules: readonly FieldRule[]): FieldLimits {
  const limits: FieldLimits = {};
  for (const { name, constraints } of rules) {
    const limit = LIMIT_BY_RULE.get(name);
    if (limit) {
      limits[limit] = constraints[0] as number;
    }
  }
  return limits;
}

/** The rules come first, because the declared type is absent without `emitDecoratorMetadata`, and `Object` for a union. */
function kindOf(
  rules: readonly FieldRule[],
  choices: readonly unknown[] | undefined,
  declaredType: unknown,
  defaultValue: unknown,
): ScalarKind {
  for (const [kind, ruleNames] of KIND_BY_RULE) {
    if (rules.some(({ name }) => ruleNames.includes(name))) {
      return kind;
    }
  }
  if (choices?.length && choices.every(Number.isInteger)) {
    return 'integer';
  }
  const [choiceKind, ...otherKinds] = new Set(choices?.map(kindOfValue));
  if (choiceKind && otherKinds.length === 0) {
    return choiceKind;
  }
  return KIND_BY_TYPE.get(declaredType) ?? kindOfValue(defaultValue);
}

function kindOfValue(value: unknown): ScalarKind {
  return KIND_BY_TYPE.get(value?.constructor) ?? 'other';
}

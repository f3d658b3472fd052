import * as classValidator from 'class-validator';
import { FatalError, type FieldError } from '../core/errors.js';
import { isPromiseLike } from '../core/json.js';
import { ruleMetadataOf, type RowClass, type RuleMetadata } from './fields.js';

const { getMetadataStorage, validateSync, ValidationTypes } = classValidator;

type Row = Record<string, unknown>;
type Check = (value: unknown, row: Row) => boolean;

/**
 * A test that gives the verdict of `validateSync`, from the same validators, looked up once. class-validator finds and
 * sorts a class's rules anew for each object, which costs many times more than running them.
 */
export function compileChecks(type: RowClass): (row: object) => boolean {
  const rules = ruleMetadataOf(type).filter((rule) => rule.type !== ValidationTypes.WHITELIST);
  const properties = Object.entries(getMetadataStorage().groupByPropertyName(rules)).map(([name, own]) => ({
    name,
    conditions: own.filter((rule) => rule.type === ValidationTypes.CONDITIONAL_VALIDATION).map(toCondition),
    checks: own.flatMap((rule) => toChecks(rule, type)),
  }));
  if (rules.some((rule) => rule.type === ValidationTypes.NESTED_VALIDATION)) {
    return (row) => validateSync(row).length === 0;
  }
  return (row) => {
    for (const { name, conditions, checks } of properties) {
      const value = (row as Row)[name];
      if (allHold(conditions, value, row as Row) && !allHold(checks, value, row as Row)) return false;
    }
    return true;
  };
}

function allHold(checks: readonly Check[], value: unknown, row: Row): boolean {
  for (let index = 0; index < checks.length; index++) if (!checks[index]!(value, row)) return false;
  return true;
}

function toCondition(rule: RuleMetadata): Check {
  if (rule.name === 'isOptional') return (value) => value !== null && value !== undefined;
  const applies = rule.constraints[0] as (row: Row, value: unknown) => boolean;
  return (value, row) => applies(row, value);
}

function toChecks(rule: RuleMetadata, type: RowClass): Check[] {
  const { propertyName: property, constraints, each, validateIf } = rule;
  const refuseAsync = () =>
    new FatalError(`${type.name}.${property} has an asynchronous validator. Make that check in the step's processor.`);
  return getMetadataStorage()
    .getTargetValidatorConstraints(rule.constraintCls)
    .map(({ async, instance }): Check => {
      if (async) throw refuseAsync();
      const test = (part: unknown, value: unknown, object: Row) => {
        const verdict = instance.validate(part, { targetName: type.name, property, object, value, constraints });
        if (verdict !== true && isPromiseLike(verdict)) throw refuseAsync();
        return verdict as boolean;
      };
      if (!each && !validateIf) return (value, row) => test(value, value, row);
      return (value, row) => {
        if (validateIf && !validateIf(row, value)) return true;
        const isList = each && (Array.isArray(value) || value instanceof Set || value instanceof Map);
        return isList ? [...value.values()].every((part) => test(part, value, row)) : test(value, value, row);
      };
    });
}

/** class-validator's own messages for a row that fails. */
export function describeFailures(row: object): FieldError[] {
  return validateSync(row).flatMap((error) => flatten(error, '', () => true));
}

/** The same for a row with unreadable cells. Custom rules are left out, since they may look at those cells. */
export function describePartialFailures(row: object): FieldError[] {
  try {
    return validateSync(row).flatMap((error) => flatten(error, '', (rule) => rule in classValidator));
  } catch {
    return [];
  }
}

function flatten(error: classValidator.ValidationError, path: string, keep: (rule: string) => boolean): FieldError[] {
  const field = path + error.property;
  const own = Object.entries(error.constraints ?? {}).filter(([rule]) => keep(rule));
  return [
    // The field is named beside the message already.
    ...own.map(([, text]) => ({
      field,
      message: text.startsWith(`${error.property} `) ? text.slice(error.property.length + 1) : text,
    })),
    ...(error.children ?? []).flatMap((child) => flatten(child, `${field}.`, keep)),
  ];
}

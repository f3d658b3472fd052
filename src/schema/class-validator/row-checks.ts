import { getMetadataStorage, validateSync, ValidationTypes, type ValidatorConstraintInterface } from 'class-validator';
import { FatalError } from '../../core/errors.js';
import { isPromiseLike } from '../../core/json.js';
import { isInstanceOf } from '../../core/realms.js';
import { getterOf, type Getter } from '../records/accessors.js';
import type { RowClass } from '../row-options.js';
import { ruleMetadataOf, type RuleMetadata } from './rule-metadata.js';
import { FastRules } from './fast-rules.js';

type Row = Record<string, unknown>;
type Check = (value: unknown, row: Row) => boolean;

/** The rules of one property, ready to run. */
interface PropertyChecks {
  readonly get: Getter;
  readonly isOptional: boolean;
  /** These come from `@ValidateIf`. The property is checked only when all of them hold. */
  readonly conditions: readonly Check[];
  readonly fastRules: FastRules;
  /** The checks that `fastRules` does not cover. */
  readonly remainingChecks: readonly Check[];
  readonly allChecks: readonly Check[];
}

/**
 * Returns a function that tells whether `validateSync` would accept a row. It runs the same validators, but looks them
 * up once. class-validator finds and sorts a class's rules for each object, which costs many times more than running them.
 */
export function compileChecks(type: RowClass): (row: object) => boolean {
  const rules = ruleMetadataOf(type).filter((rule) => rule.type !== ValidationTypes.WHITELIST);
  const rulesByProperty = Object.entries(getMetadataStorage().groupByPropertyName(rules));
  const properties = rulesByProperty.map(([name, ownRules]) => compilePropertyChecks(type, name, ownRules));
  if (rules.some((rule) => rule.type === ValidationTypes.NESTED_VALIDATION)) {
    return (row) => validateSync(row).length === 0;
  }
  return (object) => {
    const row = object as Row;
    for (let index = 0; index < properties.length; index++) {
      const { get, isOptional, conditions, fastRules, remainingChecks, allChecks } = properties[index]!;
      const value = get(row);
      if (isOptional && (value === null || value === undefined)) {
        continue;
      }
      if (!passesAll(conditions, value, row)) {
        continue;
      }
      const checks = fastRules.allows(value) ? remainingChecks : allChecks;
      if (!passesAll(checks, value, row)) {
        return false;
      }
    }
    return true;
  };
}

function compilePropertyChecks(type: RowClass, name: string, rules: readonly RuleMetadata[]): PropertyChecks {
  const conditionalRules = rules.filter((rule) => rule.type === ValidationTypes.CONDITIONAL_VALIDATION);
  const isOptional = conditionalRules.some((rule) => rule.name === 'isOptional');
  const conditions = conditionalRules.filter((rule) => rule.name !== 'isOptional').map(toCondition);
  const fastRules = new FastRules();
  const remainingChecks: Check[] = [];
  const allChecks: Check[] = [];
  for (const rule of rules) {
    for (const { async, instance } of getMetadataStorage().getTargetValidatorConstraints(rule.constraintCls)) {
      if (async) {
        throw asyncValidatorError(type, name);
      }
      const check = toCheck(type, rule, instance);
      allChecks.push(check);
      const isCovered = fastRules.tryAdd(rule, instance);
      if (!isCovered) {
        remainingChecks.push(check);
      }
    }
  }
  return { get: getterOf(name), isOptional, conditions, fastRules, remainingChecks, allChecks };
}

function passesAll(checks: readonly Check[], value: unknown, row: Row): boolean {
  for (let index = 0; index < checks.length; index++) {
    if (!checks[index]!(value, row)) {
      return false;
    }
  }
  return true;
}

function toCondition(rule: RuleMetadata): Check {
  const applies = rule.constraints[0] as (row: Row, value: unknown) => boolean;
  return (value, row) => applies(row, value);
}

/** Calls a validator as class-validator would: for the value, or with `each` for each of its elements. */
function toCheck(type: RowClass, rule: RuleMetadata, validator: ValidatorConstraintInterface): Check {
  const { propertyName: property, constraints, each, validateIf } = rule;
  const targetName = type.name;
  const isValid = (value: unknown, object: Row, element: unknown) => {
    const result = validator.validate(element, { targetName, property, object, value, constraints });
    if (result !== true && isPromiseLike(result)) {
      throw asyncValidatorError(type, property);
    }
    return result;
  };
  return (value, row) => {
    if (validateIf && !validateIf(row, value)) {
      return true;
    }
    const isList = each && (Array.isArray(value) || isInstanceOf(value, Set) || isInstanceOf(value, Map));
    return isList ? [...value.values()].every((element) => isValid(value, row, element)) : isValid(value, row, value);
  };
}

/** An asynchronous rule is refused, because `validateSync` would silently skip it. */
function asyncValidatorError(type: RowClass, property: string): FatalError {
  return new FatalError(`${type.name}.${property} has an asynchronous validator. Make that check in the processor.`);
}

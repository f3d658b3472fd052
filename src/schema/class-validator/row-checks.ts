import * as classValidator from 'class-validator';
import { FatalError } from '../../core/errors.js';
import { isPromiseLike } from '../../core/json.js';
import { getterOf } from '../accessors.js';
import type { RowClass } from '../row-options.js';
import { ruleMetadataOf, type RuleMetadata } from './rule-metadata.js';
import { PlainRules } from './plain-rules.js';

const { getMetadataStorage, validateSync, ValidationTypes } = classValidator;

type Row = Record<string, unknown>;
type Check = (value: unknown, row: Row) => boolean;

/**
 * A test that gives the verdict of `validateSync`, from the same validators, looked up once. class-validator finds and
 * sorts a class's rules anew for each object, which costs many times more than running them.
 */
export function compileChecks(type: RowClass): (row: object) => boolean {
  const rules = ruleMetadataOf(type).filter((rule) => rule.type !== ValidationTypes.WHITELIST);
  const properties = Object.entries(getMetadataStorage().groupByPropertyName(rules)).map(([name, own]) =>
    checksOf(type, name, own),
  );
  if (rules.some((rule) => rule.type === ValidationTypes.NESTED_VALIDATION)) {
    return (row) => validateSync(row).length === 0;
  }
  return (object) => {
    const row = object as Row;
    for (let index = 0; index < properties.length; index++) {
      const { get, optional, conditions, plain, others, all } = properties[index]!;
      const value = get(row);
      if ((optional && (value === null || value === undefined)) || !allHold(conditions, value, row)) continue;
      if (!allHold(plain.allow(value) ? others : all, value, row)) return false;
    }
    return true;
  };
}

function checksOf(type: RowClass, name: string, rules: readonly RuleMetadata[]) {
  const conditional = rules.filter((rule) => rule.type === ValidationTypes.CONDITIONAL_VALIDATION);
  const conditions = conditional.filter((rule) => rule.name !== 'isOptional').map(toCondition);
  const plain = new PlainRules();
  const others: Check[] = [];
  const all: Check[] = [];
  for (const rule of rules) {
    for (const { async, instance } of getMetadataStorage().getTargetValidatorConstraints(rule.constraintCls)) {
      if (async) throw refusalOfAsync(type, name);
      const check = toCheck(type, rule, instance);
      all.push(check);
      if (!plain.add(rule, instance)) others.push(check);
    }
  }
  return { get: getterOf(name), optional: conditions.length < conditional.length, conditions, plain, others, all };
}

function allHold(checks: readonly Check[], value: unknown, row: Row): boolean {
  for (let index = 0; index < checks.length; index++) if (!checks[index]!(value, row)) return false;
  return true;
}

function toCondition(rule: RuleMetadata): Check {
  const applies = rule.constraints[0] as (row: Row, value: unknown) => boolean;
  return (value, row) => applies(row, value);
}

function toCheck(type: RowClass, rule: RuleMetadata, validator: classValidator.ValidatorConstraintInterface): Check {
  const { propertyName: property, constraints, each, validateIf } = rule;
  const targetName = type.name;
  const test = (value: unknown, object: Row, part: unknown) => {
    const verdict = validator.validate(part, { targetName, property, object, value, constraints });
    if (verdict !== true && isPromiseLike(verdict)) throw refusalOfAsync(type, property);
    return verdict;
  };
  return (value, row) => {
    if (validateIf && !validateIf(row, value)) return true;
    const isList = each && (Array.isArray(value) || value instanceof Set || value instanceof Map);
    return isList ? [...value.values()].every((part) => test(value, row, part)) : test(value, row, value);
  };
}

/** `validateSync` would pass over such a rule in silence. */
function refusalOfAsync(type: RowClass, property: string): FatalError {
  return new FatalError(`${type.name}.${property} has an asynchronous validator. Make that check in the processor.`);
}

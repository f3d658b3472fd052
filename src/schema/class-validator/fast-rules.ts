import type { IsNumberOptions, ValidatorConstraintInterface } from 'class-validator';
import { isPlainIsoDate } from '../values/iso-dates.js';
import type { RuleMetadata } from './rule-metadata.js';

/** class-validator's default messages, which tell its own rules from a user's rule of the same name. */
const DEFAULT_MESSAGES = new Map([
  ['isString', '$property must be a string'],
  ['isNotEmpty', '$property should not be empty'],
  ['isInt', '$property must be an integer number'],
  ['min', '$property must not be less than $constraint1'],
  ['max', '$property must not be greater than $constraint1'],
  ['maxLength', '$property must be shorter than or equal to $constraint1 characters'],
  ['isDecimal', '$property is not a valid decimal number.'],
  ['isDateString', '$property must be a valid ISO 8601 date string'],
  ['isNumber', '$property must be a number conforming to the specified constraints'],
  ['isBoolean', '$property must be a boolean value'],
]);

const DECIMAL = /^-?\d+(?:\.\d+)?$/;

/**
 * Runs the commonest rules of one property as plain comparisons, which saves three calls and an object for each rule.
 * It may refuse a value that the real rules allow, but never the reverse, so a refused value is checked again.
 */
export class FastRules {
  private requiresString = false;
  private requiresNotEmpty = false;
  private requiresInteger = false;
  private requiresNumber = false;
  private requiresDecimal = false;
  private requiresDate = false;
  private requiresBoolean = false;
  private min = -Infinity;
  private max = Infinity;
  private maxLength = Infinity;

  /** Adds a rule, or returns false if it is not one that this class can run. */
  tryAdd(rule: RuleMetadata, validator: ValidatorConstraintInterface): boolean {
    const { name = '', each, validateIf } = rule;
    if (each || validateIf || !isBuiltInRule(name, validator)) {
      return false;
    }
    const argument: unknown = (rule.constraints as unknown[] | undefined)?.[0];
    switch (name) {
      case 'isString':
        this.requiresString = true;
        return true;
      case 'isNotEmpty':
        this.requiresNotEmpty = true;
        return true;
      case 'isInt':
        this.requiresInteger = true;
        return true;
      case 'isDecimal':
        if (argument !== undefined) {
          return false;
        }
        this.requiresString = true;
        this.requiresDecimal = true;
        return true;
      case 'isDateString':
        // Its options only rule out spellings and days that `isPlainIsoDate` refuses too.
        this.requiresString = true;
        this.requiresDate = true;
        return true;
      case 'isNumber':
        if ((argument as IsNumberOptions | undefined)?.maxDecimalPlaces !== undefined) {
          return false;
        }
        this.addLimit('min', -Number.MAX_VALUE);
        this.addLimit('max', Number.MAX_VALUE);
        return true;
      case 'isBoolean':
        this.requiresBoolean = true;
        return true;
      default:
        if (typeof argument !== 'number') {
          return false;
        }
        this.addLimit(name, argument);
        return true;
    }
  }

  allows(value: unknown): boolean {
    if (this.requiresBoolean && typeof value !== 'boolean') {
      return false;
    }
    if (typeof value === 'string') {
      if (this.requiresNumber || this.requiresInteger) {
        return false;
      }
      if (this.requiresNotEmpty && value === '') {
        return false;
      }
      if (this.requiresDate && !isPlainIsoDate(value)) {
        return false;
      }
      return value.length <= this.maxLength && (!this.requiresDecimal || DECIMAL.test(value));
    }
    if (this.requiresString) {
      return false;
    }
    if (typeof value !== 'number') {
      return !this.requiresNumber && !this.requiresInteger && value !== null && value !== undefined;
    }
    return value >= this.min && value <= this.max && (!this.requiresInteger || Number.isInteger(value));
  }

  private addLimit(ruleName: string, limit: number): void {
    if (ruleName === 'min') {
      this.requiresNumber = true;
      this.min = Math.max(this.min, limit);
    } else if (ruleName === 'max') {
      this.requiresNumber = true;
      this.max = Math.min(this.max, limit);
    } else {
      this.requiresString = true;
      this.maxLength = Math.min(this.maxLength, limit);
    }
  }
}

function isBuiltInRule(name: string, validator: ValidatorConstraintInterface): boolean {
  return DEFAULT_MESSAGES.has(name) && defaultMessageOf(validator) === DEFAULT_MESSAGES.get(name);
}

/** A user's validator may throw when it is asked for its message without arguments. */
function defaultMessageOf(validator: ValidatorConstraintInterface): string | undefined {
  try {
    return validator.defaultMessage?.();
  } catch {
    return undefined;
  }
}

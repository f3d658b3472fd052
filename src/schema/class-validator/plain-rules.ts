import type { ValidatorConstraintInterface } from 'class-validator';
import type { RuleMetadata } from './rule-metadata.js';

/** class-validator's default messages, which tell its own rules from a user's rule of the same name. */
const MESSAGES = new Map([
  ['isString', '$property must be a string'],
  ['isNotEmpty', '$property should not be empty'],
  ['isInt', '$property must be an integer number'],
  ['min', '$property must not be less than $constraint1'],
  ['max', '$property must not be greater than $constraint1'],
  ['maxLength', '$property must be shorter than or equal to $constraint1 characters'],
  ['isDecimal', '$property is not a valid decimal number.'],
]);

const DECIMAL = /^-?\d+(?:\.\d+)?$/;

/**
 * The commonest rules of one property as plain comparisons, in place of three calls and an object for each rule.
 * They may refuse what the real rules allow, never the reverse, so a refusal is checked again.
 */
export class PlainRules {
  private string = false;
  private notEmpty = false;
  private integer = false;
  private number = false;
  private decimal = false;
  private min = -Infinity;
  private max = Infinity;
  private maxLength = Infinity;

  /** False for a rule that it cannot stand in for. */
  add(rule: RuleMetadata, validator: ValidatorConstraintInterface): boolean {
    const { name = '', each, validateIf } = rule;
    const limit: unknown = (rule.constraints as unknown[] | undefined)?.[0];
    if (each || validateIf || !MESSAGES.has(name) || messageOf(validator) !== MESSAGES.get(name)) return false;
    if (name === 'isString') return (this.string = true);
    if (name === 'isNotEmpty') return (this.notEmpty = true);
    if (name === 'isInt') return (this.integer = true);
    if (name === 'isDecimal') return limit === undefined && (this.decimal = this.string = true);
    if (typeof limit !== 'number') return false;
    if (name === 'min') this.min = Math.max(this.min, limit);
    else if (name === 'max') this.max = Math.min(this.max, limit);
    else this.maxLength = Math.min(this.maxLength, limit);
    return name === 'maxLength' ? (this.string = true) : (this.number = true);
  }

  allow(value: unknown): boolean {
    if (typeof value === 'string') {
      if (this.number || this.integer || (this.notEmpty && value === '')) return false;
      return value.length <= this.maxLength && (!this.decimal || DECIMAL.test(value));
    }
    if (this.string) return false;
    if (typeof value !== 'number') return !this.number && !this.integer && value !== null && value !== undefined;
    return value >= this.min && value <= this.max && (!this.integer || Number.isInteger(value));
  }
}

function messageOf(validator: ValidatorConstraintInterface): string | undefined {
  try {
    return validator.defaultMessage?.();
  } catch {
    return undefined;
  }
}

import * as classValidator from 'class-validator';
import type { FieldError } from '../../core/errors.js';

/** Returns class-validator's own messages for a row. There are none for a valid row. */
export function describeFailures(row: object): FieldError[] {
  return classValidator.validateSync(row).flatMap((error) => toFieldErrors(error, '', () => true));
}

/** Does the same for a row with unreadable cells. Custom rules are left out, since they may look at those cells. */
export function describePartialFailures(row: object): FieldError[] {
  try {
    return classValidator.validateSync(row).flatMap((error) => toFieldErrors(error, '', isBuiltInRule));
  } catch {
    return [];
  }
}

function isBuiltInRule(ruleName: string): boolean {
  return ruleName in classValidator;
}

/** Flattens an error and those of its nested objects, whose fields get names like `address.city`. */
function toFieldErrors(
  error: classValidator.ValidationError,
  pathPrefix: string,
  includesRule: (ruleName: string) => boolean,
): FieldError[] {
  const field = pathPrefix + error.property;
  const ownErrors = Object.entries(error.constraints ?? {})
    .filter(([ruleName]) => includesRule(ruleName))
    .map(([, message]) => ({ field, message: withoutPropertyName(message, error.property) }));
  const nestedErrors = (error.children ?? []).flatMap((child) => toFieldErrors(child, `${field}.`, includesRule));
  return [...ownErrors, ...nestedErrors];
}

/** A `FieldError` names its field beside the message, so the message need not start with it. */
function withoutPropertyName(message: string, property: string): string {
  return message.startsWith(`${property} `) ? message.slice(property.length + 1) : message;
}

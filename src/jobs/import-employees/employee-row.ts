import { IsInt, IsNotEmpty, IsOptional, IsString, Max, MaxLength, Min, ValidateBy } from 'class-validator';

const NotBeforeJoining = () =>
  ValidateBy({
    name: 'notBeforeJoining',
    validator: {
      validate: (year: number, args) => !(year < (args?.object as EmployeeRow).joiningYear),
      defaultMessage: () => '$property must not be before joiningYear',
    },
  });

export class EmployeeRow {
  @IsString() @IsNotEmpty() @MaxLength(255) id!: string;
  @IsString() @IsNotEmpty() name!: string;
  @IsString() @IsNotEmpty() city!: string;
  @IsString() @IsNotEmpty() designation!: string;
  @IsInt() @Min(1900) @Max(2200) joiningYear!: number;
  @IsOptional() @IsInt() @Min(1900) @Max(2200) @NotBeforeJoining() terminationYear?: number | null;
}

/**
 * The reader options for a file of employees. `terminationYear` may be empty, but its column is required: a file
 * without it would show everyone as still employed.
 */
export const EMPLOYEE_READER_OPTIONS = { row: EmployeeRow, requiredColumns: ['terminationYear'] } as const;

export function toEmployee({ id, name, city, designation, joiningYear, terminationYear = null }: EmployeeRow) {
  const tenure = terminationYear === null ? null : terminationYear - joiningYear;
  return { id, name, city, designation, joiningYear, terminationYear, tenure };
}

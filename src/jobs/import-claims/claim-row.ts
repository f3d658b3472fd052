import { ArrayNotEmpty, IsDateString, IsNotEmpty, IsString, MaxLength } from 'class-validator';

export class ClaimRow {
  @IsString() @IsNotEmpty() @MaxLength(255) claimId!: string;
  @IsString() @IsNotEmpty() memberId!: string;
  @IsDateString() serviceDate!: string;
  @ArrayNotEmpty() @IsString({ each: true }) @IsNotEmpty({ each: true }) serviceCodes!: string[];
}

export function servicesOf({ claimId, memberId, serviceDate, serviceCodes }: ClaimRow) {
  const day = serviceDate.slice(0, 10);
  return serviceCodes.map((serviceCode, index) => ({
    claimId,
    position: index + 1,
    serviceCode,
    memberId,
    serviceDate: day,
  }));
}

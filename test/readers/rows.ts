import { IsDate, IsDecimal, IsInt, IsOptional, IsString } from 'class-validator';

export class Payment {
  @IsInt() id: number;
  @IsString() payee: string;
  @IsDecimal() amount: string;
  @IsOptional() @IsDate() paidOn: Date | null;
}

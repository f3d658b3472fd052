import { Body, Controller, Get, Module, Post } from '@nestjs/common';
import { InjectRepository, TypeOrmModule } from '@nestjs/typeorm';
import { ImportEmployeesModule } from 'chunkwise/jobs';
import { IsString } from 'class-validator';
import { Column, Entity, PrimaryGeneratedColumn, Repository } from 'typeorm';
import { CatalogueService } from './catalogue.service.js';
import { ProductsModule } from './products.module.js';
import { SetupModule } from './setup.module.js';

@Entity('note')
class Note {
  @PrimaryGeneratedColumn() id: number;
  @Column() text: string;
}

class NewNote {
  @IsString() text: string;
}

/** The host's own writes, each in a transaction that stays open for a moment. */
@Controller('notes')
class NotesController {
  constructor(@InjectRepository(Note) private readonly notes: Repository<Note>) {}

  @Post()
  add(@Body() note: NewNote) {
    return this.notes.manager.transaction(async (manager) => {
      const saved = await manager.save(Note, note);
      await new Promise((resolve) => setTimeout(resolve, 2));
      if (note.text === 'undo') throw new Error('Rolled back');
      return saved;
    });
  }

  @Get()
  counts(): Promise<unknown> {
    return this.notes.query(
      'SELECT (SELECT COUNT(*) FROM note) AS notes, COUNT(*) AS products, SUM(grossCents) AS cents FROM product',
    );
  }
}

@Module({
  imports: [SetupModule, ProductsModule, ImportEmployeesModule, TypeOrmModule.forFeature([Note])],
  controllers: [NotesController],
  providers: [CatalogueService],
})
export class AppModule {}

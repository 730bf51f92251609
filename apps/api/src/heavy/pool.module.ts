import { LOG, type Log } from '#fleet';
import { Module } from '@nestjs/common';
import { ThreadPool } from './pool.js';

@Module({
  providers: [
    {
      provide: ThreadPool,
      inject: [LOG],
      useFactory: (log: Log) => new ThreadPool((err) => log.error({ err }, 'An idle thread failed')),
    },
  ],
  exports: [ThreadPool],
})
export class PoolModule {}

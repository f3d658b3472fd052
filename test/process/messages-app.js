// A server with jobs that read and write messages. With DOOMED set, each job halts at its worst moment, and the process
// kills itself once all of them have.
import 'reflect-metadata';
import { Module } from '@nestjs/common';
import { connect } from 'amqplib';
import { BatchJob, job } from '../../dist/index.js';
import { kafkaPartitions, kafkaReader, kafkaWriter } from '../../dist/kafka.js';
import { rabbitmqReader, rabbitmqWriter } from '../../dist/rabbitmq.js';
import { serve } from '../../dist/server/serve.js';
import { environment } from '../../dist/server/settings.js';
import { tableWriter } from '../../dist/sql.js';

const names = JSON.parse(process.env.NAMES);
const isDoomed = Boolean(process.env.DOOMED);
const halted = new Set();

function halt(name) {
  if (halted.add(name).size === Object.keys(steps).length) process.kill(process.pid, 'SIGKILL');
  return new Promise(() => {});
}

/** Halts in the third chunk, when the writer has done all it does and the checkpoint is not committed. */
function haltingBeforeCommit(name, writer) {
  let chunks = 0;
  const flush = async () => {
    await writer.flush?.();
    if (isDoomed && ++chunks === 3) await halt(name);
  };
  return new Proxy(writer, {
    get: (target, key) => (key === 'flush' ? flush : (target[key]?.bind?.(target) ?? target[key])),
  });
}

// The acknowledgement of one queue's third chunk is never sent.
const probe = await connect(JSON.parse(process.env.RABBITMQ_BROKERS).main.url);
const { constructor: Channel } = await probe.createChannel();
await probe.close();
const { ack, checkQueue } = Channel.prototype;
Channel.prototype.checkQueue = function (queue) {
  this.isHalting = isDoomed && queue === names.rabbitmq_before_ack;
  return this.isHalted ? halt('rabbitmq_before_ack') : checkQueue.call(this, queue);
};
Channel.prototype.ack = function (message, allUpTo) {
  this.isHalted = this.isHalting && message.fields.deliveryTag === 30;
  if (!this.isHalted) ack.call(this, message, allUpTo);
};

const records = () => Array.from({ length: 100 }, (_, id) => ({ id }));
const into = (table, dataSource) => () => haltingBeforeCommit(table, tableWriter(table, { dataSource }));
const fromTopic = (step, topic, options) =>
  step.partition(kafkaPartitions({ cluster: 'main', topic })).read((run) => kafkaReader(run.partition, options));
const fromQueue = (step, queue) => step.read(() => rabbitmqReader({ broker: 'main', queue }));

const steps = {
  kafka_to_sql: (step, topic) => fromTopic(step, topic, { group: 'load' }).write(into('kafka_to_sql')),
  kafka_to_other: (step, topic) => fromTopic(step, topic).write(into('kafka_to_other', 'other')),
  to_kafka: (step, topic) =>
    step.read(records).write(() => haltingBeforeCommit('to_kafka', kafkaWriter({ cluster: 'main', topic }))),
  rabbitmq_before_commit: (step, queue) => fromQueue(step, queue).write(into('rabbitmq_before_commit')),
  rabbitmq_before_ack: (step, queue) => fromQueue(step, queue).write(() => tableWriter('rabbitmq_before_ack')),
  rabbitmq_to_other: (step, queue) => fromQueue(step, queue).write(into('rabbitmq_to_other', 'other')),
  to_rabbitmq: (step, queue) =>
    step.read(records).write(() => haltingBeforeCommit('to_rabbitmq', rabbitmqWriter({ broker: 'main', queue }))),
};

const providers = Object.entries(steps).map(([name, define]) => {
  class MessagesJob {
    define = () => job(name).step('step', (step) => define(step, names[name]).chunk({ size: 10 }));
  }
  BatchJob()(MessagesJob);
  return MessagesJob;
});
class MessagesModule {}
Module({ providers })(MessagesModule);

await serve(environment(), [MessagesModule]);

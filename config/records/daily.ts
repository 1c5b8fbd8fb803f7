import {
  amount,
  directions,
  drive,
  type Fields,
  health,
  mapOf,
  object,
  present,
  slowDay,
  state,
  text,
  time,
  values,
} from './shapes.js';

export const DAILY_EVENTS: Fields = {
  daily: object(
    { drive, date: text, since: time, state, values, growth: mapOf(amount), health },
    {
      io: object(directions(object({ requests: amount, bytes: amount }, { latency_seconds: amount }))),
      slow: slowDay,
      latency: object(present),
    },
  ),
};

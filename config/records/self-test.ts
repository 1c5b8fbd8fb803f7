import { amount, drive, type Fields, flag, object, oneOf, text } from './shapes.js';

const type = oneOf('short', 'long');

export const SELF_TEST_EVENTS: Fields = {
  'self_test.started': object({ drive, type }),
  'self_test.skipped': object({ drive, type, reason: text, refused: flag }),
  'self_test.finished': object(
    {
      drive,
      type: oneOf('short', 'long', 'conveyance', 'selective', 'default'),
      result: oneOf('passed', 'failed', 'aborted', 'unknown'),
      scheduled: flag,
    },
    {
      hours: amount,
      cause: oneOf('fatal', 'unknown', 'electrical', 'servo', 'read', 'handling', 'segment'),
      lba: amount,
    },
  ),
};

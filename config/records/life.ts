import { amount, drive, type Fields, object, text } from './shapes.js';

export const LIFE_EVENTS: Fields = {
  'drive.added': object({ drive }),
  'drive.unreadable': object({ drive, reason: text }),
  'drive.missing': object({ drive }),
  'drive.returned': object({ drive }, { missing_seconds: amount }),
  'drive.replaced': object({ drive, previous: drive }),
  'drive.moved': object({ drive, from: text, to: text }),
};

import { drive, type Fields, object, text } from './shapes.js';

export const LIFE_EVENTS: Fields = {
  'drive.added': object({ drive }),
  'drive.unreadable': object({ drive, reason: text }),
  'drive.missing': object({ drive }),
  'drive.returned': object({ drive }),
};

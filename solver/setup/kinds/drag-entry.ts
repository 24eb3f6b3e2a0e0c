import { z } from 'zod';
import { dragLaw, dragLawNames } from '../../closures/drag.js';
import { checked, mapping, optional, type Values } from '../values.js';
import { fileOr, modelFileOf } from './model-file.js';

/** The entry at this path: a built-in law with or without its constants, `false`, or the file of a model. */
export function dragOf(values: Values, path: readonly string[]) {
  const name = z.enum(dragLawNames);
  const constants = optional({
    scale: values.nonNegative(),
    exponent: values.positive(),
    dragCoefficient: values.nonNegative(),
    eotvos: values.nonNegative(),
  });
  const builtIn = z.union([
    name,
    z.literal(false),
    mapping({ law: name, ...constants }).transform(
      checked(({ law, ...given }) => ({ ...dragLaw(law, given), toJSON: () => ({ law, ...given }) })),
    ),
  ]);
  return fileOr(values, path, modelFileOf(values, 'drag'), builtIn);
}

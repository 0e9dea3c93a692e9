import type { GradConfig } from '@tensorflow/tfjs-core';
import { absGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Abs_grad.js';
import { acosGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Acos_grad.js';
import { acoshGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Acosh_grad.js';
import { addGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Add_grad.js';
import { asinGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Asin_grad.js';
import { asinhGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Asinh_grad.js';
import { atanGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Atan_grad.js';
import { atan2GradConfig } from '@tensorflow/tfjs-core/dist/gradients/Atan2_grad.js';
import { atanhGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Atanh_grad.js';
import { cosGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Cos_grad.js';
import { coshGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Cosh_grad.js';
import { expGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Exp_grad.js';
import { expm1GradConfig } from '@tensorflow/tfjs-core/dist/gradients/Expm1_grad.js';
import { logGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Log_grad.js';
import { log1pGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Log1p_grad.js';
import { maximumGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Maximum_grad.js';
import { minimumGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Minimum_grad.js';
import { multiplyGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Multiply_grad.js';
import { negGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Neg_grad.js';
import { powGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Pow_grad.js';
import { divGradConfig } from '@tensorflow/tfjs-core/dist/gradients/RealDiv_grad.js';
import { selectGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Select_grad.js';
import { sinGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Sin_grad.js';
import { sinhGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Sinh_grad.js';
import { softplusGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Softplus_grad.js';
import { sqrtGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Sqrt_grad.js';
import { squareGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Square_grad.js';
import { subGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Sub_grad.js';
import { tanGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Tan_grad.js';
import type { Operation, TfjsRules } from '../operators/operators.js';

/** Those that the records ask for, and the one that a power of 2 is traced as. */
type KernelName = Extract<TfjsRules[Operation], { gradient: 'tfjs' }>['kernel'] | 'Square';

/** tfjs's own gradient rules, which tfjs-core ships but does not register. */
export const TFJS_RULES: readonly GradConfig[] = Object.values({
  Abs: absGradConfig,
  Acos: acosGradConfig,
  Acosh: acoshGradConfig,
  Add: addGradConfig,
  Asin: asinGradConfig,
  Asinh: asinhGradConfig,
  Atan: atanGradConfig,
  Atan2: atan2GradConfig,
  Atanh: atanhGradConfig,
  Cos: cosGradConfig,
  Cosh: coshGradConfig,
  Exp: expGradConfig,
  Expm1: expm1GradConfig,
  Log: logGradConfig,
  Log1p: log1pGradConfig,
  Maximum: maximumGradConfig,
  Minimum: minimumGradConfig,
  Multiply: multiplyGradConfig,
  Neg: negGradConfig,
  Pow: powGradConfig,
  RealDiv: divGradConfig,
  Select: selectGradConfig,
  Sin: sinGradConfig,
  Sinh: sinhGradConfig,
  Softplus: softplusGradConfig,
  Sqrt: sqrtGradConfig,
  Square: squareGradConfig,
  Sub: subGradConfig,
  Tan: tanGradConfig,
} satisfies Record<KernelName, GradConfig>);

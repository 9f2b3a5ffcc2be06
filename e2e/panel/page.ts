// The script of the test page. It mounts nothing: each test does, through these globals.
import { mountDevtools } from 'toolward/devtools';
import { withRetry } from 'toolward/retry';
import { createShop, reply } from '../../packages/devtools/src/testing/shop.ts';

Object.assign(window, { mountDevtools, withRetry, createShop, reply });

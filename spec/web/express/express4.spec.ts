import express from 'express4';
import { describeExpressRules } from '../support/express-rules.js';

describe('Express 4', () => describeExpressRules(express));

import express from 'express';
import { describeExpressRules } from '../support/express-rules.js';

describe('Express 5', () => describeExpressRules(express));

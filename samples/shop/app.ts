import express, { type ErrorRequestHandler, type Express, type Request, type Response } from 'express';
import { index, type Container, type Scope } from 'tenon-di';
import { handle, requestScope } from 'tenon-di/express';
import { OrderController } from './ordering.js';
import { IPayments, PaymentDeclined, PaymentMethod } from './payments.js';

export function createApp(container: Container): Express {
  const app = express();
  app.use(requestScope(container, choosePaymentMethod));
  app.use(express.json());
  app.post('/orders', handle(OrderController, 'place'));
  app.get('/orders', handle(OrderController, 'list'));
  app.use(explainRefusal);
  return app;
}

/** Runs first in each request's new scope. It asks the container for the keys, so a new provider changes nothing here. */
function choosePaymentMethod(scope: Scope, request: Request, response: Response): void {
  const method = request.get('Payment-Method') ?? 'card';
  const providers = scope.resolve(index(IPayments));
  if (providers.has(method)) scope.provide(PaymentMethod, method);
  else response.status(400).json({ error: 'Unknown payment method.', known: providers.keys() });
}

const explainRefusal: ErrorRequestHandler = (error, _request, response, next) => {
  if (error instanceof PaymentDeclined) response.status(402).json({ error: error.message });
  else if (error.type === 'entity.parse.failed') response.status(400).json({ error: 'The body is not valid JSON.' });
  else next(error);
};

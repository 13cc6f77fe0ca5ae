// It uses the service that the page does, to show that they share a scope.
import { withService } from '../lib/container';
import { Orders } from '../lib/services';

export default async function Layout({ children }) {
  return (
    <html>
      <body>
        <p>{await withService(Orders, (orders) => orders.summary())}</p>
        {children}
      </body>
    </html>
  );
}

/** Plays the customer: sends the shop a few requests, and prints them with their responses. */
export async function takeTour(ordersUrl: string): Promise<void> {
  async function order(title: string, paymentMethod: string, item: string, amount: number): Promise<void> {
    const body = JSON.stringify({ item, amount });
    console.log(`\n${title}\n  > POST /orders  Payment-Method: ${paymentMethod}  ${body}`);
    const headers = { 'Content-Type': 'application/json', 'Payment-Method': paymentMethod };
    await print(await fetch(ordersUrl, { method: 'POST', headers, body }));
  }

  await order('A header picks the payment provider by its key.', 'card', 'chisel', 40);
  await order('Another key, another provider. Its days come from the setting invoiceDays.', 'invoice', 'bench', 900);
  await order("A failed request's unit of work is disposed too, and rolls back.", 'card', 'lathe', 2400);
  await order('An unknown key is answered with the known ones.', 'barter', 'mallet', 25);

  console.log('\nThe store is a singleton, so it has what each request committed.\n  > GET /orders');
  await print(await fetch(ordersUrl));
}

async function print(response: Response): Promise<void> {
  console.log(`  < ${response.status} ${await response.text()}`);
}

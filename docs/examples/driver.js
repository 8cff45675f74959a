// Mount this at PUT /driver, in a test build only: it lets anyone replace the server's data.
export function driver(store) {
  return async (request, response) => {
    const chunks = [];
    for await (const chunk of request) chunks.push(chunk);
    let maps;
    try {
      maps = Object.entries(JSON.parse(Buffer.concat(chunks)).maps);
    } catch {
      return response.writeHead(400).end('not a state');
    }
    if (!maps.every(([id, state]) => store.canHold(id, state))) {
      return response.writeHead(422).end();
    }
    // Go through the code that your real updates take, since that is what is being tested.
    for (const [id, state] of maps) await store.replace(id, state['network-map'], state.costs);
    response.writeHead(204).end();
  };
}

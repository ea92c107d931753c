interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** Every item of a list, such as `api.listExecutions`. A page is fetched only when it is needed. */
export async function* paginate<Request, Item>(
  list: (request: Request) => Promise<Page<Item>>,
  ...[request]: undefined extends Request ? [request?: NoInfer<Request>] : [request: NoInfer<Request>]
): AsyncGenerator<Item, void, undefined> {
  const first: { query?: object } = request ?? {};
  for (let next = first; ; ) {
    const { items, nextCursor } = await list(next as Request);
    yield* items;
    if (nextCursor === null) return;
    next = { ...first, query: { ...first.query, cursor: nextCursor } };
  }
}

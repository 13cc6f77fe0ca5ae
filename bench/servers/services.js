// The application that every wiring serves: five services, of which one is a singleton and one must be disposed.

/** How many units of work have been opened and disposed, so that a wiring that skips either is found out. */
export const units = { opened: 0, disposed: 0 };

export class Database {
  async find(id) {
    return { id, item: 'saw', amount: 60 };
  }
}

export class UnitOfWork {
  constructor(database) {
    this.database = database;
    units.opened++;
  }

  dispose() {
    units.disposed++;
  }
}

export class OrderRepository {
  constructor(unitOfWork) {
    this.unitOfWork = unitOfWork;
  }

  async get(id) {
    return await this.unitOfWork.database.find(id);
  }
}

export class OrderService {
  constructor(orderRepository, user) {
    this.orderRepository = orderRepository;
    this.user = user;
  }

  async describe(id) {
    const order = await this.orderRepository.get(id);
    return { order, user: this.user };
  }
}

export class OrderController {
  constructor(orderService) {
    this.orderService = orderService;
  }

  /** Answers as Fastify's handlers do. */
  async show(request) {
    return await this.orderService.describe(request.params.id);
  }

  /** Answers as Express's handlers do. */
  async send(request, response) {
    response.json(await this.orderService.describe(request.params.id));
  }
}

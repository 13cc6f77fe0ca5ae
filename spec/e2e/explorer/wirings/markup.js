// Markup, and what means something in an address or a replacement, in every place that a user can name.
import { ContainerBuilder, keyed, parameter, token } from 'tenon-di';

export const text = `</script><!--<img src=x onerror="document.title='run'"> &amp; $& %41 #a+b=c`;

const named = (value) => Object.defineProperty(value, 'name', { value: text });
const service = token(text);

export default new ContainerBuilder().registerModule(
  named((builder) => {
    builder
      .register(named(class {}))
      .keyed(service, text)
      .scoped(text)
      .interceptedBy(named((invocation) => invocation.proceed()));
    builder.register(class Consumer {}, [parameter(text, keyed(service, text)), token(`gone ${text}`)]);
    builder.registerInstance(1).as('__proto__');
  }),
);

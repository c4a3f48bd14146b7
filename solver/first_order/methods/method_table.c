#include "first_order/methods/method.h"
#include "support/options.h"

extern const struct method halpern_method, pdhg_method, egm_method, admm_method, ppm_method;

const struct method *method_named(int name)
{
    static const struct method *const methods[] = {
        [METHOD_AUTO] = &halpern_method,    [METHOD_HALPERN] = &halpern_method,
        [METHOD_PDHG] = &pdhg_method,       [METHOD_EGM] = &egm_method,
        [METHOD_ADMM] = &admm_method,       [METHOD_PPM] = &ppm_method,
        [METHOD_BARRIER] = &halpern_method, /* if its factor does not fit */
    };
    return methods[name];
}

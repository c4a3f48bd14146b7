/* The protobuf schema keeps up with the library's options. */
#include "proto/convert.h"
#include "tests/unit/support.h"

TEST(the_options_message_has_every_option_and_no_other)
{
    unsigned count = 0;
    for (const struct saddle_option_info *info; (info = saddle_option_info((int)count)); count++)
        assert_non_null(protobuf_c_message_descriptor_get_field_by_name(
            &saddle__options__descriptor, info->name));
    assert_int_equal(count, saddle__options__descriptor.n_fields);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_options_message_has_every_option_and_no_other)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

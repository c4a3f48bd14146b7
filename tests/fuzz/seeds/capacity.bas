NAME          model
 XL build_wind_0  balance_0_0
 XL build_storage_0  balance_0_1
 XL solar_0_0  balance_0_2
 XU wind_0_0  level_0_0
 XU stored_0_0  level_0_1
 XU discharge_0_0  level_0_2
 XU solar_0_1  solar_limit_0_0
 XU wind_0_1  wind_limit_0_0
 XU discharge_0_1  solar_limit_0_1
 XU solar_0_2  wind_limit_0_1
 XU wind_0_2  solar_limit_0_2
 XU stored_0_2  wind_limit_0_2
 XU charge_0_2  stored_limit_0_2
ENDATA

<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
    xmlns:context="http://www.springframework.org/schema/context"
    xmlns:p="http://www.springframework.org/schema/p">
  <context:property-placeholder location="classpath:shop.properties"/>
  <context:component-scan base-package="shop"/>

  <!-- The export PriceList of shop/PriceList.ts, which has no decorator. -->
  <bean id="prices" class="shop.PriceList" p:taxRate="${shop.tax-rate}">
    <constructor-arg>
      <map value-type="number">
        <entry key="beans" value="2.50"/>
        <entry key="rice" value="1.20"/>
      </map>
    </constructor-arg>
  </bean>

  <!-- A class that cannot be decorated. -->
  <bean id="sales" class="node:events#EventEmitter"/>
</beans>
